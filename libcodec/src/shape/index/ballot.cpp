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
    for (; from < to && numerator >> 49 == 0; ++from) {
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
// are whole and no longer than M, so they can be found modulo M's length, where dividing by an odd
// number is a multiplication and q need not divide M.
template <bool kSubtract>
void BallotRanker::apply(Batch batch) {
  const auto common = static_cast<unsigned>(std::countr_zero(batch.p | batch.q | batch.t));
  const auto twos = static_cast<unsigned>(std::countr_zero(batch.q));
  const Limb p = batch.p >> common;
  const Limb t = batch.t >> common;
  const Limb odd = batch.q >> twos;
  const Limb inverse = inverse_of(odd);
  const std::size_t size = size_;
  const Limb top_of_rank = rank_[size - 1];
  if (twos > common) mpn_rshift(binomial_, binomial_, gmp_size(size), twos - common);
  Limb borrow = 0;
  Limb binomial_carry = 0;
  Limb rank_carry = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const Limb limb = binomial_[i];
    const Limb quotient = (limb - borrow) * inverse;
    borrow = static_cast<Limb>((Wide{quotient} * odd) >> 64) + Limb{limb < borrow};
    binomial_[i] = multiply_limb(quotient, p, binomial_carry);
    const Limb term = multiply_limb(quotient, t, rank_carry);
    rank_carry += kSubtract ? __builtin_sub_overflow(rank_[i], term, &rank_[i])
                            : __builtin_add_overflow(rank_[i], term, &rank_[i]);
  }
  if constexpr (!kSubtract) {
    // The term's top limb is never all ones, so the sum carried exactly if this limb fell.
    bool carry = rank_[size - 1] < top_of_rank;
    std::size_t i = size;
    do {
      carry = __builtin_add_overflow(rank_[i], Limb{carry}, &rank_[i]);
      ++i;
    } while (carry);
  }
  size_ -= binomial_[size - 1] == 0 ? 1 : 0;
}

void BallotRanker::finish_rank(const Limb* word, Remainder left) {
  const std::size_t rank_size = size_ + 2;
  while (left.steps > tiers_.table_steps) {
    if (left.ones == 0) return;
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
  constexpr Limb kError = 9;
  return {low, low + std::min(kError, ~low)};
}

bool BallotRanker::next_step_is_one(Remainder left) const {
  Number difference;
  const Limb high = mpn_mul_1(difference, rank_, gmp_size(size_), left.steps);
  return high >= mpn_submul_1(difference, binomial_, gmp_size(size_), left.height());
}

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
