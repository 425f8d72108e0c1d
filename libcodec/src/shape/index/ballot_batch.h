// Format: shapes.md, "Order 0: preorder".
// A few steps of a Dyck word at a time, in one-limb arithmetic.
//
// With m steps left, a of them ones and b zeros, let M = binomial(m, a) and h = b - a. A one adds
// M * h / m to the rank and multiplies M by a / m; a zero multiplies M by b / m. So any run of
// steps adds M * t / q and multiplies M by p / q, both exactly, where q is the product of the m.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/bits.h"
#include "shape/word.h"

namespace treepack {

// What is left of a word.
struct Remainder {
  std::uint64_t steps = 0;
  std::uint64_t ones = 0;

  std::uint64_t zeros() const { return steps - ones; }
  std::uint64_t height() const { return steps - 2 * ones; }
};

// t and p are at most q.
struct BallotBatch {
  Limb p = 1;
  Limb q = 1;
  Limb t = 0;
};

// The most steps, down to `stop` steps left, for which q fits a limb. Requires steps < 2^32.
inline unsigned batch_length(std::uint64_t steps, std::uint64_t stop) {
  // The largest m for which m^3, m^4, ..., m^8 are below 2^64.
  constexpr std::uint64_t kRoots[] = {2'642'245, 65'535, 7'131, 1'625, 565, 255};
  unsigned length = 2;
  for (const std::uint64_t root : kRoots) length += steps <= root ? 1 : 0;
  return static_cast<unsigned>(std::min<std::uint64_t>(length, steps - stop));
}

// Bits `lowest` to `lowest + count - 1` of a number, for a count from 1 to 64.
inline Limb bits_at(const Limb* number, std::uint64_t lowest, unsigned count) {
  const Wide pair = Wide{number[(lowest + count - 1) / 64]} << 64 | number[lowest / 64];
  return static_cast<Limb>(pair >> (lowest % 64)) & low_mask(count);
}

inline void raise_bits(Limb* number, std::uint64_t lowest, unsigned count, Limb bits) {
  const Wide pair = Wide{bits} << (lowest % 64);
  number[lowest / 64] |= static_cast<Limb>(pair);
  number[(lowest + count - 1) / 64] |= static_cast<Limb>(pair >> 64);
}

// Takes the next `count` steps of `word`.
inline BallotBatch take_batch(const Limb* word, Remainder& left, unsigned count) {
  Limb bits = bits_at(word, left.steps - count, count) << (64 - count);
  BallotBatch batch;
  for (unsigned i = 0; i < count; ++i, bits <<= 1) {
    const auto is_one = static_cast<Limb>(static_cast<std::int64_t>(bits) >> 63);
    const Limb drop = left.height() & is_one;
    batch.t = batch.t * left.steps + batch.p * drop;
    batch.p *= left.zeros() - drop;
    batch.q *= left.steps--;
    left.ones += is_one;
  }
  return batch;
}

// Bounds on rank / M: it is at least low / 2^64 and less than (high + 1) / 2^64.
struct Fraction {
  Limb low = 0;
  Limb high = 0;
};

// The steps that the low end of a fraction leads to.
struct Guess {
  BallotBatch batch;
  Remainder left;
  Limb bits = 0;
  // The fraction's ends after the steps, times p * 2^64; the upper one is exclusive.
  Wide low = 0;
  Wide high = 0;
  // Whether the whole fraction leads to the same steps.
  bool certain = false;
};

inline Guess guess_batch(Fraction fraction, Remainder left, unsigned count) {
  Limb p = 1;
  Limb q = 1;
  Limb bits = 0;
  // low * q - t, which is compared with the whole number p * h, so no step divides.
  Limb whole = 0;
  Limb part = fraction.low;
  Limb height = left.height();
  Limb zeros = left.zeros();
  for (Limb steps = left.steps, end = steps - count; steps > end; --steps) {
    const Wide product = Wide{part} * steps;
    part = static_cast<Limb>(product);
    whole = whole * steps + static_cast<Limb>(product >> 64);
    const Limb threshold = p * height;
    const Limb is_zero = 0 - Limb{whole < threshold};
    const Limb drop = threshold & ~is_zero;
    whole -= drop;
    p = p * zeros - drop;
    q *= steps;
    zeros += is_zero;
    height += is_zero | 1;
    bits = 2 * bits + 1 + is_zero;
  }
  Guess guess;
  guess.batch = {p, q, static_cast<Limb>((Wide{fraction.low} * q) >> 64) - whole};
  guess.left = {left.steps - count, zeros - height};
  guess.bits = bits;
  guess.low = Wide{whole} << 64 | part;
  guess.high = guess.low + Wide{fraction.high - fraction.low} * q + q;
  // Words that begin so fill (h + 1) / (b + 1) of the new M. No word follows those with all ones.
  guess.certain = bits == low_mask(count) ||
                  ((guess.high >> 32) + 1) * (zeros + 1) <= (Wide{p} * (height + 1)) << 32;
  return guess;
}

}  // namespace treepack
