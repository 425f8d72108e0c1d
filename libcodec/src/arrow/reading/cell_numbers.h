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
// The float64 nearest to digits * 10^exponent.
double nearest_to_decimal(std::int64_t digits, int exponent);

// The same as `nearest_to_spelled`, for a column of decimals, but seldom by way of text.
inline double decimal_as_float64(const Column& column, std::uint32_t index) {
  const auto digits = static_cast<std::int64_t>(column.words[index]);
  // A zero may have a sign, and a decimal holds only the first 18 of many digits.
  constexpr std::int64_t kExact = std::int64_t{1} << 53;
  const int exponent = column.exponents[index];
  if (digits != 0 && digits > -kExact && digits < kExact && exponent >= -22 && exponent <= 22)
      [[likely]] {
    // Both are exact doubles, so one operation rounds correctly.
    return scale_by_ten(static_cast<double>(digits), exponent);
  }
  const Spelling* const spelling = column.spelling(index);
  if (spelling != nullptr && spelling->verbatim) return nearest_to_spelled(column, index);
  if (digits != 0) return nearest_to_decimal(digits, exponent);
  return spelling != nullptr && (spelling->flags & Spelling::kMinusZero) != 0 ? -0.0 : 0.0;
}

}  // namespace treepack
