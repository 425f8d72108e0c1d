// Format: layout.md, "Numbers".
// Decimal digits of integers and of floats, by integer arithmetic that is exact.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>

#include "base/short_text.h"

namespace treepack {

template <std::uint64_t kBase, std::size_t kCount>
inline constexpr std::array<std::uint64_t, kCount> kPowersOf = [] {
  std::array<std::uint64_t, kCount> powers{1};
  for (std::size_t power = 1; power < kCount; ++power) powers[power] = powers[power - 1] * kBase;
  return powers;
}();
inline constexpr const auto& kPowersOfTen = kPowersOf<10, 20>;

// 1 for zero.
inline int count_digits(std::uint64_t value) {
  const unsigned estimate = bit_length(value | 1) * 1233 >> 12;  // 1233 / 4096 is about log10(2).
  return static_cast<int>(estimate) + ((value | 1) >= kPowersOfTen[estimate] ? 1 : 0);
}

// Writes `value` as `count` digits, from 1 to 8, and spoils the rest of eight bytes. It is split
// into fours, twos and ones, each time in all lanes of a word at once.
inline char* put_few_digits(char* at, std::uint64_t value, int count) {
  const std::uint64_t upper = static_cast<std::uint32_t>(value) / 10000;
  const std::uint64_t fours = (value << 32) - upper * ((std::uint64_t{10000} << 32) - 1);
  const std::uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
  const std::uint64_t twos = (fours << 16) - hundreds * ((100 << 16) - 1);
  const std::uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
  const std::uint64_t ones = (twos << 8) - tens * ((10 << 8) - 1);
  const std::uint64_t text = (ones | in_every_byte('0')) >> (64 - 8 * count);
  std::memcpy(at, &text, sizeof text);
  return at + count;
}

// Writes the `count` digits of `value`, and spoils up to seven bytes after them.
inline char* put_digits(char* at, std::uint64_t value, int count) {
  constexpr std::uint64_t kEight = kPowersOfTen[8];
  if (count <= 8) return put_few_digits(at, value, count);
  std::uint64_t upper = value / kEight;
  if (count > 16) {
    at = put_few_digits(at, upper / kEight, count - 16);
    upper %= kEight;
    count = 16;
  }
  return put_few_digits(put_few_digits(at, upper, count - 8), value % kEight, 8);
}

// The most places that `put_with_places` takes.
inline constexpr int kMostPlaces = 19;

// Writes `digits` with a point before the last `places`, at least one, and a digit before the
// point. Spoils as `put_digits` does.
[[gnu::always_inline]] inline char* put_with_places(char* at, std::uint64_t digits, int places,
                                                    char point) {
  const std::uint64_t unit = kPowersOfTen[static_cast<std::size_t>(places)];
  if (digits < unit) {
    *at++ = '0';
  } else {
    const std::uint64_t whole = digits / unit;
    digits %= unit;
    *at = static_cast<char>('0' + whole);
    at = whole < 10 ? at + 1 : put_digits(at, whole, count_digits(whole));
  }
  *at++ = point;
  return places <= 8 ? put_few_digits(at, digits, places) : put_digits(at, digits, places);
}

// The value of eight digits, the first of which is in the lowest byte.
constexpr std::uint64_t eight_digits(std::uint64_t text) {
  const std::uint64_t ones = text & in_every_byte(0x0F);
  const std::uint64_t twos = (ones * 10 + (ones >> 8)) & 0x00FF00FF00FF00FF;
  const std::uint64_t fours = (twos * 100 + (twos >> 16)) & 0x0000FFFF0000FFFF;
  return (fours * 10000 + (fours >> 32)) & 0xFFFFFFFF;
}

// digits * 10^exponent
struct Scaled {
  std::uint64_t digits = 0;
  int exponent = 0;
};

Scaled without_trailing_zeros(Scaled number);

// These take a finite float that is not negative, and agree with std::to_chars. They are several
// times as fast, and give nothing for a float so large or small that 128 bits are too few.
std::optional<Scaled> shortest_digits(float value);
std::optional<Scaled> shortest_digits(double value);
std::optional<Scaled> significant_digits(double value, int precision);
std::optional<Scaled> fixed_digits(double value, int decimals);

}  // namespace treepack
