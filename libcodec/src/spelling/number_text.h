// Numbers to and from text.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "forest/spelling.h"
#include "treepack/value.h"

namespace treepack {

inline constexpr unsigned kMaxPrecision = 100;

// What a number's text shows, before any type is chosen for it.
struct NumberText {
  std::uint64_t magnitude = 0;    // Its digits as an integer, unless `overflows`.
  std::int16_t exponent = 0;      // The power of ten of its last digit.
  std::uint16_t digit_count = 0;  // Without leading zeros; 0 for zero.
  std::uint16_t flags = 0;        // The Spelling flags that this text is evidence for.
  bool negative : 1 = false;
  bool overflows : 1 = false;
  bool has_point : 1 = false;
  bool scientific : 1 = false;

  // The power of ten of the first digit.
  int leading_power() const {
    return digit_count == 0 ? std::max<int>(exponent, 0) : exponent + digit_count - 1;
  }
  bool is_integer() const { return !has_point && !scientific; }
  bool fits_int64() const { return !overflows && magnitude <= INT64_MAX + (negative ? 1ULL : 0); }
  std::uint64_t word() const { return negative ? 0 - magnitude : magnitude; }
};

// False for other text, and for digits with a leading zero, which make a code such as 007.
bool scan_number(std::string_view text, char point, NumberText& found);
inline std::optional<NumberText> scan_number(std::string_view text, char point) {
  NumberText number;
  return scan_number(text, point, number) ? std::optional(number) : std::nullopt;
}
// NaN and the infinities, by any of their usual names.
std::optional<double> scan_non_finite(std::string_view text);
// The bits of the float32 or float64 nearest to `text`, which `scan_number` found to be `number`.
std::uint64_t nearest_float(std::string_view text, const NumberText& number, Type type);
// The same without the text, for most numbers of up to 19 digits.
std::optional<std::uint64_t> quick_nearest_float(const NumberText& number, Type type);
// True only if `spelling` gives a finite float the digits and the exponent of `number`.
bool shows_digits_of(const NumberText& number, Type type, std::uint64_t word,
                     const Spelling& spelling);

// The room that `put_number` needs, some of which it may spoil beyond the number.
inline constexpr std::size_t kNumberRoom = Decimal::kMaxExponent + 512;
using NumberBuffer = std::array<char, kNumberRoom>;

// Writes a number held as in a Column, and returns its end. `spelling` must not be verbatim.
char* put_number(char* at, Type type, std::uint64_t word, int exponent, const Spelling& spelling);

}  // namespace treepack
