// Format: shapes.md, "Order 0: preorder".
// The runs of ballot_batch.h compose, so a long one is built by binary splitting and applied with a
// few big products. A run's numbers are log2(m) times longer than the part of the rank that it
// accounts for, so the word is taken in chunks whose numbers are about as long as M.
#include "shape/index/ballot_large.h"

#include <algorithm>
#include <vector>

namespace treepack {
namespace {

// A BallotBatch of any length.
struct Run {
  Big p = 1;
  Big q = 1;
  Big t = 0;

  void append(const Run& next) {
    t *= next.q;
    mpz_addmul(t.get_mpz_t(), p.get_mpz_t(), next.t.get_mpz_t());
    p *= next.p;
    q *= next.q;
  }

  // The three share about a factor of two for each step.
  void cancel_twos() {
    const mp_bitcnt_t twos = std::min(
        {mpz_scan1(p.get_mpz_t(), 0), mpz_scan1(q.get_mpz_t(), 0), mpz_scan1(t.get_mpz_t(), 0)});
    p >>= twos;
    q >>= twos;
    t >>= twos;
  }
};

// A run of up to kCapacity batches, folded one at a time.
class ShortRun {
 public:
  static constexpr mp_size_t kCapacity = 32;

  bool full() const { return size_ > kCapacity; }

  void append(BallotBatch batch) {
    const Limb carry = mpn_mul_1(t_, t_, size_, batch.q);
    t_[size_] = carry + mpn_addmul_1(t_, p_, size_, batch.t);
    p_[size_] = mpn_mul_1(p_, p_, size_, batch.p);
    q_[size_] = mpn_mul_1(q_, q_, size_, batch.q);
    size_ += q_[size_] != 0 ? 1 : 0;
  }

  Run finish() const {
    const auto size = static_cast<std::size_t>(size_);
    Run run;
    assign_limbs(run.p, {p_, size});
    assign_limbs(run.q, {q_, size});
    assign_limbs(run.t, {t_, size});
    run.cancel_twos();
    return run;
  }

 private:
  mp_size_t size_ = 1;
  Limb p_[kCapacity + 2] = {1};
  Limb q_[kCapacity + 2] = {1};
  Limb t_[kCapacity + 2] = {0};
};

// NOLINTNEXTLINE(misc-no-recursion): halves `count`.
Run take_run(const Limb* word, Remainder& left, std::uint64_t count) {
  if (count > std::uint64_t{ShortRun::kCapacity - 1} * batch_length(left.steps, 0)) {
    Run run = take_run(word, left, count / 2);
    run.append(take_run(word, left, count - count / 2));
    return run;
  }
  ShortRun run;
  for (const std::uint64_t stop = left.steps - count; left.steps > stop;) {
    run.append(take_batch(word, left, batch_length(left.steps, stop)));
  }
  return run.finish();
}

// Advances M over a run, and returns what the run adds to the rank.
Big apply(const Run& run, Big& binomial) {
  Big term = binomial * run.t;
  mpz_divexact(term.get_mpz_t(), term.get_mpz_t(), run.q.get_mpz_t());
  binomial *= run.p;
  mpz_divexact(binomial.get_mpz_t(), binomial.get_mpz_t(), run.q.get_mpz_t());
  return term;
}

std::uint64_t chunk_steps(const Big& binomial, Remainder left) {
  return std::clamp<std::uint64_t>(bits_in(binomial) / bit_length(left.steps), 1, left.steps);
}

bool is_long(const Big& binomial, Remainder left, const BallotRanker& ranker) {
  return left.ones > 0 && limbs_of(binomial).size() > ranker.tiers().batch_limbs;
}

// Bounds on rank / M: it is in [low, high) / 2^precision.
struct Interval {
  Big low;
  Big high;
  std::uint64_t precision = 0;

  Interval truncated(std::uint64_t to) const {
    Interval coarse{low >> (precision - to), 0, to};
    mpz_cdiv_q_2exp(coarse.high.get_mpz_t(), high.get_mpz_t(), precision - to);
    return coarse;
  }

  void clamp() {
    if (low < 0) low = 0;
    if (bits_in(high) > precision) high = Big(1) << precision;
  }

  // x becomes (x * q - t) / p. Only the top of a long run matters, so the rest is cut off and the
  // bounds widened to cover it.
  void advance(const Run& run) {
    const std::uint64_t keep = precision + 64;
    const std::uint64_t cut = std::max(bits_in(run.p), keep) - keep;
    const unsigned lost = cut > 0 ? 1 : 0;
    const Big p = run.p >> cut;
    const Big q = run.q >> cut;
    const Big width = high - low;
    const Big scaled = low * q - ((run.t >> cut) << precision);
    // The difference between the ends' numerators; cutting adds less than 2^precision to each.
    Big spread = width * (q + lost) + (Big(2 * lost) << precision);
    low = (scaled - (Big(lost) << precision)) / (p + lost);
    // One more is for rounding `low` down, and one for its larger divisor.
    mpz_cdiv_q(spread.get_mpz_t(), spread.get_mpz_t(), p.get_mpz_t());
    high = low + spread + 2;
    clamp();
    const std::uint64_t noise = bits_in(high - low);
    if (noise > kNoiseBits) *this = truncated(precision - std::min(noise - kNoiseBits, precision));
  }

  static constexpr std::uint64_t kNoiseBits = 4;
};

// Finds the steps that every number in an interval leads to, so no step is ever taken back.
class CertainSteps {
 public:
  CertainSteps(Limb* word, Remainder& left) : word_(word), left_(left) {}

  // Steps that are all but forced use little precision and would make the run too long, so there
  // are at most about twice as many as the interval has bits.
  Run take_chunk(const Interval& interval) {
    stop_ = left_.steps - std::min(left_.steps, 2 * interval.precision + 64);
    return take(interval);
  }

  // Takes one step if low * m / scale and high * m / scale lie on one side of the height.
  bool take_one(const Big& low, const Big& high, const Big& scale, Run& run) {
    const Big threshold = scale * left_.height();
    const bool is_one = low * left_.steps >= threshold;
    if (!is_one && high * left_.steps > threshold) return false;
    raise_bit(word_, left_.steps - 1, is_one);
    run = take_run(word_, left_, 1);
    return true;
  }

 private:
  bool done() const { return left_.steps <= stop_ || left_.ones == 0; }

  // Spends the top half of the precision, then what that leaves.
  // NOLINTNEXTLINE(misc-no-recursion): each call has at most three quarters of the precision.
  Run take(Interval interval) {
    if (interval.precision <= 64) return take_short(interval);
    const std::uint64_t entry = interval.precision;
    Run run;
    while (!done()) {
      if (interval.precision <= std::max<std::uint64_t>(entry / 4 * 3, 64)) {
        run.append(take(std::move(interval)));
        break;
      }
      const std::uint64_t before = left_.steps;
      Run part = take(interval.truncated(std::max<std::uint64_t>(entry / 2, 64)));
      // On a boundary between subtrees only more precision can decide the next step.
      if (left_.steps == before &&
          !take_one(interval.low, interval.high, Big(1) << interval.precision, part)) {
        break;
      }
      interval.advance(part);
      if (run.q == 1) {
        run = std::move(part);
      } else {
        run.append(part);
      }
    }
    return run;
  }

  Run take_short(const Interval& interval) {
    ShortRun run;
    if (interval.precision == 0) return run.finish();
    const auto spare = static_cast<unsigned>(64 - interval.precision);
    // A `high` of 2^precision wraps to zero, and so gives all ones.
    Fraction fraction{interval.low.get_ui() << spare, (interval.high.get_ui() << spare) - 1};
    while (!done() && !run.full()) {
      unsigned count = batch_length(left_.steps, stop_);
      Guess guess = guess_batch(fraction, left_, count);
      if (!guess.certain) guess = guess_batch(fraction, left_, count = 1);
      if (!guess.certain) break;
      left_ = guess.left;
      raise_bits(word_, left_.steps, count, guess.bits);
      run.append(guess.batch);
      fraction.low = static_cast<Limb>(guess.low / guess.batch.p);
      const bool overflows = (guess.high - 1) >> 64 >= guess.batch.p;
      fraction.high = overflows ? ~Limb{0} : static_cast<Limb>((guess.high - 1) / guess.batch.p);
    }
    return run.finish();
  }

  Limb* word_;
  Remainder& left_;
  std::uint64_t stop_ = 0;
};

Interval estimate(const Big& rank, const Big& binomial, std::uint64_t precision) {
  const std::uint64_t keep = precision + 8;
  const std::uint64_t cut = std::max(bits_in(binomial), keep) - keep;
  const Big middle = ((rank >> cut) << precision) / (binomial >> cut);
  Interval interval{middle - 1, middle + 2, precision};
  interval.clamp();
  return interval;
}

}  // namespace

Big rank_large(const Limb* word, std::uint32_t n, const Big& count, BallotRanker& ranker) {
  Remainder left{2 * std::uint64_t{n}, n};
  Big binomial = count * (left.ones + 1);
  Big rank;
  while (is_long(binomial, left, ranker)) {
    rank += apply(take_run(word, left, chunk_steps(binomial, left)), binomial);
  }
  std::vector<Limb> limbs(limbs_of(binomial).size());
  ranker.rank_end(word, left, limbs_of(binomial), limbs.data());
  Big end;
  assign_limbs(end, limbs);
  return rank + end;
}

void unrank_large(Big rank, std::uint32_t n, const Big& count, Limb* word, BallotRanker& ranker) {
  Remainder left{2 * std::uint64_t{n}, n};
  std::fill_n(word, limbs_for(left.steps), 0);
  Big binomial = count * (left.ones + 1);
  CertainSteps steps(word, left);
  while (is_long(binomial, left, ranker)) {
    const std::uint64_t before = left.steps;
    Run run = steps.take_chunk(estimate(rank, binomial, chunk_steps(binomial, left) + 64));
    if (left.steps == before) steps.take_one(rank, rank, binomial, run);
    rank -= apply(run, binomial);
  }
  ranker.unrank_end(limbs_of(rank), left, limbs_of(binomial), word);
}

}  // namespace treepack
