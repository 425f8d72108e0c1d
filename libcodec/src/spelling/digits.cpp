// Format: layout.md, "Numbers".

#include "spelling/digits.h"

#include <bit>
#include <limits>

namespace treepack {
namespace {

using Wide = unsigned __int128;

constexpr const auto& kPowersOfFive = kPowersOf<5, 28>;

// significand * 2^exponent, for a normal float.
struct Binary {
  std::uint64_t significand = 0;
  int exponent = 0;
  bool is_power_of_two = false;
};

template <class Bits, class Float>
Binary split(Float value) {
  constexpr int kStored = std::numeric_limits<Float>::digits - 1;
  constexpr int kBias = std::numeric_limits<Float>::max_exponent - 1 + kStored;
  const auto bits = std::bit_cast<Bits>(value);
  const std::uint64_t fraction = bits & ((Bits{1} << kStored) - 1);
  return {fraction | std::uint64_t{1} << kStored, static_cast<int>(bits >> kStored) - kBias,
          fraction == 0};
}

// The floors of log10(2^power) and of log10(3/4 * 2^power).
constexpr int decimal_power(int power) { return power * 315653 >> 20; }
constexpr int decimal_power_of_three_quarters(int power) { return (power * 315653 - 131008) >> 20; }

// Multiplies by 2^twos * 10^tens. A result that is not whole is rounded to the odd neighbour, so
// it compares with any even number as the exact one would.
struct Scaler {
  int twos;
  int tens;

  bool is_exact() const { return tens >= 0 && tens < std::ssize(kPowersOfFive); }
  std::uint64_t operator()(std::uint64_t number) const {
    const Wide product = Wide{number} * kPowersOfFive[static_cast<std::size_t>(tens)];
    const int shift = -(twos + tens);
    if (shift <= 0) return static_cast<std::uint64_t>(product) << -shift;
    // The power of five is odd, so the product ends in as many zero bits as `number`.
    return static_cast<std::uint64_t>(product >> shift) |
           (std::countr_zero(number) < shift ? 1 : 0);
  }
};

// `quarters` is from a Scaler. Halves go to the even neighbour.
std::uint64_t round_quarters(std::uint64_t quarters) {
  return (quarters + 1 + (quarters >> 2 & 1)) >> 2;
}

// The numbers that read back as the float form an interval. Scaled to be from 1 to 10 wide, it
// holds a whole number, and at most one multiple of ten, which is then the shortest.
std::optional<Scaled> shortest(const Binary& value) {
  const int exponent = value.is_power_of_two ? decimal_power_of_three_quarters(value.exponent)
                                             : decimal_power(value.exponent);
  const Scaler scale{value.exponent, -exponent};
  if (!scale.is_exact()) return std::nullopt;
  const std::uint64_t quarters = 4 * value.significand;
  const std::uint64_t excludes_ends = value.significand & 1;
  const std::uint64_t lowest = scale(quarters - (value.is_power_of_two ? 1 : 2)) + excludes_ends;
  const std::uint64_t highest = scale(quarters + 2) - excludes_ends;
  if (const std::uint64_t tens = highest / 40; tens * 40 >= lowest) {
    return without_trailing_zeros({tens, exponent + 1});
  }
  const std::uint64_t nearest = round_quarters(scale(quarters));
  return Scaled{nearest + (nearest * 4 < lowest ? 1 : 0), exponent};
}

}  // namespace

Scaled without_trailing_zeros(Scaled number) {
  if (number.digits == 0 || number.digits % 10 != 0) return number;
  for (; number.digits % 10000 == 0; number.digits /= 10000) number.exponent += 4;
  for (; number.digits % 10 == 0; number.digits /= 10) ++number.exponent;
  return number;
}

std::optional<Scaled> shortest_digits(float value) {
  return value == 0 ? Scaled{} : shortest(split<std::uint32_t>(value));
}

std::optional<Scaled> shortest_digits(double value) {
  return value == 0 ? Scaled{} : shortest(split<std::uint64_t>(value));
}

std::optional<Scaled> significant_digits(double value, int precision) {
  constexpr int kMostDigits = 17;
  if (precision > kMostDigits) return std::nullopt;
  const Binary binary = split<std::uint64_t>(value);
  const std::uint64_t too_many = kPowersOfTen[static_cast<std::size_t>(precision)];
  // The first digit stands for this power of ten, or for the next.
  const int power = decimal_power(binary.exponent + std::numeric_limits<double>::digits - 1);
  for (Scaler scale{binary.exponent, precision - 1 - power}; scale.is_exact(); --scale.tens) {
    const std::uint64_t digits = round_quarters(scale(4 * binary.significand));
    if (digits < too_many) return Scaled{digits, -scale.tens};
  }
  return std::nullopt;
}

std::optional<Scaled> fixed_digits(double value, int decimals) {
  const Binary binary = split<std::uint64_t>(value);
  const int shift = -(binary.exponent + decimals);
  if (decimals >= std::ssize(kPowersOfFive) || shift < 1 || shift > 127) return std::nullopt;
  const Wide product = Wide{binary.significand} * kPowersOfFive[static_cast<std::size_t>(decimals)];
  const Wide digits = (product + (Wide{1} << (shift - 1)) - 1 + (product >> shift & 1)) >> shift;
  if (digits > UINT64_MAX) return std::nullopt;
  return Scaled{static_cast<std::uint64_t>(digits), -decimals};
}

}  // namespace treepack
