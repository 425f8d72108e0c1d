// Stored numbers as float64.
#pragma once

#include <bit>
#include <cstdint>

#include "forest/arithmetic.h"
#include "forest/column.h"

namespace treepack {

// For an int64 or a uint64.
inline bool is_exact_as_float64(Type type, std::uint64_t word) {
  const std::uint64_t size = type == Type::int64 && word > INT64_MAX ? 0 - word : word;
  return std::countl_zero(size) + std::countr_zero(size) >= 64 - 53;
}

// The float64 nearest to a number as its source spelled it.
double nearest_to_spelled(const Column& column, std::uint32_t index);
// The same for a decimal, but seldom by way of text.
double nearest_to_decimal(const Column& column, std::uint32_t index);

// `nearest_to_decimal`, or NaN if that takes more than one operation.
inline double quickly_from_decimal(std::uint64_t word, int exponent) {
  // A zero may have a sign. Up to 2^53 the digits are all there, and are an exact double, so one
  // operation rounds correctly.
  constexpr std::uint64_t kExact = std::uint64_t{1} << 53;
  if (word == 0 || word + kExact > 2 * kExact) return kNoNumber;
  return scale_by_ten(static_cast<double>(static_cast<std::int64_t>(word)), exponent);
}

}  // namespace treepack
