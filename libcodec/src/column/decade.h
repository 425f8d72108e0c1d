// Format: models.md, "The value model".
// The power of ten that a prediction lies in.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "forest/arithmetic.h"

namespace treepack {

// How many of the powers of ten from -22 to 22 are at most the magnitude, which must not be NaN.
inline int decade_of(double prediction) {
  constexpr int kDecades = 45;
  static const auto kPowers = [] {
    std::array<double, kDecades> powers{};
    int power = -22;
    for (double& each : powers) each = scale_by_ten(1, power++);
    return powers;
  }();
  const double size = std::abs(prediction);
  // 1233 / 4096 is just below log10(2), so this is never too many, and is at most two short.
  const int binary = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52) - 1023;
  int count = std::clamp((binary * 1233 >> 12) + 22, 0, kDecades);
  while (count < kDecades && kPowers[static_cast<std::size_t>(count)] <= size) ++count;
  return count;
}

}  // namespace treepack
