// Lengths of codes, in integers so that an encoder chooses alike on every machine.
#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.h"

namespace treepack {

// In 256ths of a bit.
using Price = std::int64_t;
inline constexpr Price kBitPrice = 256;

// log2(count), and 0 for 0.
inline Price log_price(std::uint64_t count) {
  // Squaring a number from 1 to 2 doubles its logarithm, and so brings up the next binary digit.
  static constexpr auto kFractions = [] {
    std::array<std::uint16_t, 1024> fractions{};
    for (std::uint64_t at = 0; at < fractions.size(); ++at) {
      std::uint64_t value = (1024 + at) << 20;
      unsigned digits = 0;
      for (int digit = 0; digit < 9; ++digit) {
        value = value * value >> 30;
        digits = digits << 1 | static_cast<unsigned>(value >> 31);
        value >>= value >> 31;
      }
      fractions[at] = static_cast<std::uint16_t>((digits + 1) / 2);
    }
    return fractions;
  }();
  const int zeros = std::countl_zero(count | 1);
  return (63 - zeros) * kBitPrice + kFractions[count << zeros >> 53 & 1023];
}

// count * log2(count). The price of some symbols is this of their number, less this of each count.
inline Price mass_price(std::uint64_t count) {
  return static_cast<Price>(count) * log_price(count);
}

}  // namespace treepack
