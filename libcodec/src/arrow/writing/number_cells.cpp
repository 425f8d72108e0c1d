#include "arrow/writing/number_cells.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace treepack::writing {
namespace {

// 256 bits, the lowest first.
using Limbs = std::array<std::uint32_t, 8>;

void negate(Limbs& number) {
  bool carries = true;
  for (std::uint32_t& limb : number) {
    limb = ~limb + (carries ? 1 : 0);
    carries = carries && limb == 0;
  }
}

// Returns the remainder.
std::uint64_t divide_by_ten(Limbs& number) {
  std::uint64_t rest = 0;
  for (auto limb = number.rbegin(); limb != number.rend(); ++limb) {
    rest = rest << 32 | *limb;
    *limb = static_cast<std::uint32_t>(rest / 10);
    rest %= 10;
  }
  return rest;
}

}  // namespace

std::uint32_t widen_half(std::uint16_t half) {
  const std::uint32_t sign = (half & 0x8000U) << 16;
  const std::uint32_t exponent = half >> 10 & 0x1FU;
  const std::uint32_t fraction = half & 0x3FFU;
  if (exponent == 0) {
    return sign | std::bit_cast<std::uint32_t>(static_cast<float>(fraction) * 0x1p-24F);
  }
  return sign | (exponent == 0x1F ? 0xFF : exponent - 15 + 127) << 23 | fraction << 13;
}

std::optional<Decimal> narrow_decimal(std::string_view digits, std::int32_t exponent) {
  Limbs number{};
  std::memcpy(number.data(), digits.data(), digits.size());
  const auto given_end = number.begin() + digits.size() / sizeof(number[0]);
  if constexpr (std::endian::native == std::endian::big) std::reverse(number.begin(), given_end);
  const bool is_negative = given_end[-1] >> 31 != 0;
  if (is_negative) {
    std::fill(given_end, number.end(), UINT32_MAX);
    negate(number);
  }
  const std::uint64_t largest = std::uint64_t{INT64_MAX} + (is_negative ? 1 : 0);
  for (; exponent <= Decimal::kMaxExponent; ++exponent) {
    const std::uint64_t low = std::uint64_t{number[1]} << 32 | number[0];
    if (low <= largest && std::count(number.begin() + 2, number.end(), 0U) == 6) {
      return Decimal{static_cast<std::int64_t>(is_negative ? 0 - low : low), exponent};
    }
    if (divide_by_ten(number) != 0) break;
  }
  return std::nullopt;
}

}  // namespace treepack::writing
