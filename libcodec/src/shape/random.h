// Uniform random shapes. Only integers are used, so a seed gives the same trees on every platform.
#pragma once

#include <bit>
#include <cstdint>

#include "base/budget.h"
#include "shape/shapes.h"
#include "shape/word.h"

namespace treepack {

// xoshiro256**, seeded by SplitMix64.
class Random {
 public:
  explicit Random(std::uint64_t seed);

  std::uint64_t next() {
    const std::uint64_t result = std::rotl(state_[1] * 5, 7) * 9;
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  // Exactly uniform: the few draws that would favour some values are made again. Requires bound >
  // 0.
  std::uint64_t below(std::uint64_t bound) {
    for (;;) {
      const Wide product = Wide{next()} * bound;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= bound || low >= (0 - bound) % bound) {
        return static_cast<std::uint64_t>(product >> 64);
      }
    }
  }

 private:
  std::uint64_t state_[4];
};

// Appends a tree of `out`'s arity, each with the same probability, in O(steps of its word) time.
void append_random_tree(std::uint32_t nodes, Random& random, Shapes& out, Budget& budget);

}  // namespace treepack
