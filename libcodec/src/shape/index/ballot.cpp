// Format: shapes.md, "Order 0: preorder".

#include "shape/index/ballot.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <type_traits>

namespace treepack {
namespace {

static_assert(std::is_same_v<Limb, mp_limb_t> && GMP_NAIL_BITS == 0, "limbs are passed to GMP");

mp_size_t gmp_size(std::size_t size) { return static_cast<mp_size_t>(size); }

// Turns C(from) into C(to), and returns its size. There must be room for one limb more.
std::size_t advance_catalan(Limb* number, std::size_t size, std::uint32_t from, std::uint32_t to) {
  while (from < to) {
    Limb numerator = 1;
    Limb denominator = 1;
    // C(n + 1) = C(n) * (4n + 2) / (n + 2). As many of those factors go together as fit a limb.
    constexpr unsigned kFactorBits = std::bit_width(4 * kMaxBallotOnes + 2);
    for (; from < to && numerator >> (64 - kFactorBits) == 0; ++from) {
      numerator *= 4 * from + 2;
      denominator *= from + 2;
    }
    number[size] = mpn_mul_1(number, number, gmp_size(size), numerator);
    mpn_divexact_1(number, number, gmp_size(size + 1), denominator);
    size += number[size] != 0 ? 1 : 0;
  }
  return size;
}

// Every 32nd Catalan number: 66 KB, where all of them would take 2 MB.
class CatalanCheckpoints {
 public:
  static constexpr std::uint32_t kSpacing = 32;

  CatalanCheckpoints() {
    Limb number[kBallotLimbs + 1] = {1};
    std::size_t size = 1;
    for (std::uint32_t i = 1; i <= kCount; ++i) {
      size = advance_catalan(number, size, (i - 1) * kSpacing, i * kSpacing);
      std::copy_n(number, i, limbs_ + i * (i - 1) / 2);
    }
  }

  // C(i * kSpacing), which has exactly i limbs. Requires i >= 1.
  const Limb* at(std::uint32_t i) const { return limbs_ + i * (i - 1) / 2; }

 private:
  static constexpr std::uint32_t kCount = kMaxBallotOnes / kSpacing;
  Limb limbs_[kCount * (kCount + 1) / 2];
};

// The inverse of an odd number modulo 2^64, by Newton's method from five correct bits.
Limb inverse_of(Limb odd) {
  Limb inverse = (3 * odd) ^ 2;
  Limb error = 1 - odd * inverse;
  for (int round = 0; round < 4; ++round, error *= error) inverse *= 1 + error;
  return inverse;
}

// The low limb of x * y + carry; `carry` becomes the high one.
Limb multiply_limb(Limb x, Limb y, Limb& carry) {
  const Wide product = Wide{x} * y;
  const Limb low = static_cast<Limb>(product) + carry;
  carry = static_cast<Limb>(product >> 64) + Limb{low < carry};
  return low;
}

// Divides a multiple of an odd number by it, a limb at a time from the lowest. Modulo a power of
// two that is a multiplication by its inverse.
class ExactDivider {
 public:
  explicit ExactDivider(Limb odd) : odd_(odd), inverse_(inverse_of(odd)) {}

  Limb next_quotient(Limb limb) {
    const Limb quotient = (limb - borrow_) * inverse_;
    borrow_ = static_cast<Limb>((Wide{quotient} * odd_) >> 64) + Limb{limb < borrow_};
    return quotient;
  }

 private:
  Limb odd_;
  Limb inverse_;
  Limb borrow_ = 0;
};

// A batch with the factors of two taken out of q. What p and t do not cancel is a shift of M.
struct OddBatch {
  explicit OddBatch(BallotBatch batch) {
    const auto common = static_cast<unsigned>(std::countr_zero(batch.p | batch.q | batch.t));
    const auto twos = static_cast<unsigned>(std::countr_zero(batch.q));
    p = batch.p >> common;
    t = batch.t >> common;
    q = batch.q >> twos;
    shift = twos - common;
  }

  Limb p;
  Limb t;
  Limb q;
  unsigned shift;
};

// Adds a carry, as far up as it goes. Whether there is one cannot be predicted, so it always adds.
void add_carry(Limb* number, bool carry) {
  do {
    carry = __builtin_add_overflow(*number, Limb{carry}, number);
    ++number;
  } while (carry);
}

Wide load_wide(const Limb* number, std::size_t size) {
  return size > 1 ? Wide{number[1]} << 64 | number[0] : size > 0 ? number[0] : 0;
}

void store_wide(Wide value, Limb* number, std::size_t size) {
  if (size > 0) number[0] = static_cast<Limb>(value);
  if (size > 1) number[1] = static_cast<Limb>(value >> 64);
}

}  // namespace

std::span<const Limb> BallotRanker::catalan(std::uint32_t n) {
  if (n == catalan_n_) return {catalan_, catalan_size_};
  if (2 * n <= kWideSteps) {
    store_wide(small_catalan(n), catalan_, 2);
    catalan_size_ = catalan_[1] != 0 ? 2 : 1;
  } else {
    static const CatalanCheckpoints checkpoints;
    const std::uint32_t below = n / CatalanCheckpoints::kSpacing;
    std::copy_n(checkpoints.at(below), below, catalan_);
    catalan_size_ = advance_catalan(catalan_, below, below * CatalanCheckpoints::kSpacing, n);
  }
  catalan_n_ = n;
  return {catalan_, catalan_size_};
}

unsigned BallotRanker::width(std::uint32_t n) {
  // No later Catalan number is a power of two, so taking one away leaves its length.
  if (n <= 2) return n / 2;
  const std::span<const Limb> count = catalan(n);
  return static_cast<unsigned>(64 * (count.size() - 1)) + bit_length(count.back());
}

void BallotRanker::rank(const Limb* word, std::uint32_t n, Limb* index) {
  const std::size_t limbs = limbs_for(2 * n);
  if (2 * n <= tiers_.table_steps) {
    store_wide(rank_by_table(load_wide(word, limbs), 2 * n, tiers_.narrow_steps), index, limbs);
    return;
  }
  start_whole_word(n);
  std::fill_n(rank_, limbs + 2, 0);
  finish_rank(word, {2 * n, n});
  std::copy_n(rank_, limbs, index);
}

bool BallotRanker::unrank(const Limb* index, std::uint32_t n, Limb* word) {
  const std::size_t limbs = limbs_for(2 * n);
  if (2 * n <= tiers_.table_steps) {
    const Wide rank = load_wide(index, limbs);
    if (rank >= small_catalan(n)) return false;
    store_wide(unrank_by_table(rank, 2 * n, n, tiers_.narrow_steps), word, limbs);
    return true;
  }
  const std::span<const Limb> count = catalan(n);
  if (count.size() < limbs && index[limbs - 1] != 0) return false;
  if (mpn_cmp(index, count.data(), gmp_size(count.size())) >= 0) return false;
  start_whole_word(n);
  std::fill_n(std::copy_n(index, limbs, rank_), 2, 0);
  std::fill_n(word, limbs, 0);
  finish_unrank({2 * n, n}, word);
  return true;
}

void BallotRanker::rank_end(const Limb* word, Remainder left, std::span<const Limb> binomial,
                            Limb* rank) {
  start_with(binomial);
  std::fill_n(rank_, size_ + 2, 0);
  finish_rank(word, left);
  std::copy_n(rank_, binomial.size(), rank);
}

void BallotRanker::unrank_end(std::span<const Limb> rank, Remainder left,
                              std::span<const Limb> binomial, Limb* word) {
  start_with(binomial);
  std::fill(std::copy(rank.begin(), rank.end(), rank_), rank_ + size_ + 2, 0);
  finish_unrank(left, word);
}

void BallotRanker::start_whole_word(std::uint32_t n) {
  const std::span<const Limb> count = catalan(n);
  size_ = count.size();
  binomial_[size_] = mpn_mul_1(binomial_, count.data(), gmp_size(size_), n + 1);
  size_ += binomial_[size_] != 0 ? 1 : 0;
}

void BallotRanker::start_with(std::span<const Limb> binomial) {
  size_ = binomial.size();
  std::copy(binomial.begin(), binomial.end(), binomial_);
}

// Adds M * t / q to the rank, or subtracts it, and multiplies M by p / q, in one pass. Both results
// are whole and no longer than M, so they can be found modulo M's length, where q need not divide
// M.
template <bool kSubtract>
void BallotRanker::apply(BallotBatch batch) {
  const OddBatch odd(batch);
  ExactDivider by_q(odd.q);
  const std::size_t size = size_;
  const Limb top_of_rank = rank_[size - 1];
  if (odd.shift > 0) mpn_rshift(binomial_, binomial_, gmp_size(size), odd.shift);

  Limb binomial_carry = 0;
  Limb rank_carry = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const Limb quotient = by_q.next_quotient(binomial_[i]);
    binomial_[i] = multiply_limb(quotient, odd.p, binomial_carry);
    const Limb term = multiply_limb(quotient, odd.t, rank_carry);
    rank_carry += kSubtract ? __builtin_sub_overflow(rank_[i], term, &rank_[i])
                            : __builtin_add_overflow(rank_[i], term, &rank_[i]);
  }

  // A rank that is being built is longer than M. The term's top limb is never all ones, so the sum
  // carried past it exactly if that limb of the rank fell.
  if constexpr (!kSubtract) add_carry(rank_ + size, rank_[size - 1] < top_of_rank);
  size_ -= binomial_[size - 1] == 0 ? 1 : 0;
}

// Batches take the word down to where the tables begin. Once only zeros are left, nothing is added.
void BallotRanker::finish_rank(const Limb* word, Remainder left) {
  const std::size_t rank_size = size_ + 2;
  while (left.ones > 0 && left.steps > tiers_.table_steps) {
    apply<false>(take_batch(word, left, batch_length(left.steps, tiers_.table_steps)));
  }
  if (left.ones == 0) return;

  const auto steps = static_cast<unsigned>(left.steps);
  const Wide end = load_wide(word, limbs_for(steps)) & (~Wide{0} >> (128 - steps));
  Limb term[2];
  store_wide(rank_by_table(end, steps, tiers_.narrow_steps), term, 2);
  mpn_add(rank_, rank_, gmp_size(rank_size), term, 2);
}

// Divides the top 63 bits of M into the same bits of the rank.
Fraction BallotRanker::estimate() const {
  const auto shift = static_cast<unsigned>(std::countl_zero(binomial_[size_ - 1]));
  const auto top_of = [&](const Limb* number) {
    const Limb next = size_ > 1 ? number[size_ - 2] : 0;
    return (number[size_ - 1] << shift | next >> 1 >> (63 - shift)) >> 1;
  };
  const auto low = static_cast<Limb>((Wide{top_of(rank_)} << 64) / (top_of(binomial_) + 1));
  // The bits cut off the rank and off M, and the rounding of the quotient, come to less than this.
  constexpr Limb kError = 9;
  return {low, low + std::min(kError, ~low)};
}

// Whether rank * m >= M * h, exactly: a zero here leads to the first M * h / m words.
bool BallotRanker::next_step_is_one(Remainder left) const {
  Number difference;
  const Limb high = mpn_mul_1(difference, rank_, gmp_size(size_), left.steps);
  return high >= mpn_submul_1(difference, binomial_, gmp_size(size_), left.height());
}

// A batch of steps is guessed from the top bits alone, and then applied to the whole numbers.
void BallotRanker::finish_unrank(Remainder left, Limb* word) {
  while (left.steps > tiers_.table_steps) {
    if (left.ones == 0) return;
    const unsigned count = batch_length(left.steps, tiers_.table_steps);
    const Guess guess = guess_batch(estimate(), left, count);
    if (guess.certain) [[likely]] {
      left = guess.left;
      raise_bits(word, left.steps, count, guess.bits);
      apply<true>(guess.batch);
    } else {
      // The rank lies too near a boundary for its top bits to tell, so take one step exactly.
      raise_bit(word, left.steps - 1, next_step_is_one(left));
      apply<true>(take_batch(word, left, 1));
    }
  }

  const auto steps = static_cast<unsigned>(left.steps);
  const std::size_t limbs = limbs_for(steps);
  const Wide end = unrank_by_table(load_wide(rank_, size_), steps, static_cast<unsigned>(left.ones),
                                   tiers_.narrow_steps);
  store_wide(end | load_wide(word, limbs), word, limbs);
}

}  // namespace treepack
