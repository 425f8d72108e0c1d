// Format: columns.md, "Formulas".
// Between a column's words and the doubles that formulas compute with. Every step here is one
// exactly rounded IEEE operation, so all platforms agree.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "base/float_math.h"
#include "forest/column.h"

namespace treepack {

inline constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

// value * 10^power, for the powers of ten that a double holds exactly.
inline double scale_by_ten(double value, int power) {
  static constexpr std::array<double, 23> kPowers = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                     1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                     1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const auto distance = static_cast<std::size_t>(std::abs(power));
  if (distance >= kPowers.size()) return kNoNumber;
  return power < 0 ? value / kPowers[distance] : value * kPowers[distance];
}

inline int exponent_of(const Column& column, std::uint32_t index) {
  return column.type == Type::decimal ? column.exponents[index] : 0;
}

inline double number_of(const Column& column, std::uint32_t index) {
  const std::uint64_t word = column.words[index];
  const auto whole = static_cast<double>(static_cast<std::int64_t>(word));
  switch (column.type) {
    case Type::float32: return std::bit_cast<float>(static_cast<std::uint32_t>(word));
    case Type::float64: return std::bit_cast<double>(word);
    case Type::decimal: return scale_by_ten(whole, column.exponents[index]);
    default: return whole;
  }
}

// Maps a float's bits to a signed number in the floats' own order. Other words stay as they are.
inline std::uint64_t to_ordinal(Type type, std::uint64_t word) {
  if (type == Type::float32) return word >> 31 != 0 ? ~(word & 0x7FFFFFFF) : word;
  if (type == Type::float64) return word >> 63 != 0 ? word ^ INT64_MAX : word;
  return word;
}

// An ordinal that is not a float32's gives a word of more than 32 bits.
inline std::uint64_t from_ordinal(Type type, std::uint64_t ordinal) {
  if (type != Type::float32) return to_ordinal(type, ordinal);
  const bool negative = ordinal >> 63 != 0;
  const std::uint64_t magnitude = negative ? ~ordinal : ordinal;
  if (magnitude >> 31 != 0) return UINT64_MAX;
  return negative ? magnitude | 0x80000000 : magnitude;
}

// The ordinal nearest to a prediction, or 0 if the type has none near it.
inline std::uint64_t nearest_ordinal(Type type, double prediction, int exponent) {
  if (type == Type::float64) {
    return is_nan(prediction) ? 0 : to_ordinal(type, std::bit_cast<std::uint64_t>(prediction));
  }
  if (type == Type::float32) {
    if (!(std::abs(prediction) <= std::numeric_limits<float>::max())) return 0;
    return to_ordinal(type, std::bit_cast<std::uint32_t>(static_cast<float>(prediction)));
  }
  const double scaled = exponent == 0 ? prediction : scale_by_ten(prediction, -exponent);
  if (!(std::abs(scaled) < 0x1p63)) return 0;
  return static_cast<std::uint64_t>(static_cast<std::int64_t>(scaled + std::copysign(0.5, scaled)));
}

}  // namespace treepack
