#include "spelling/number_text.h"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/float_math.h"
#include "forest/arithmetic.h"
#include "spelling/digits.h"

namespace treepack {
namespace {

// Longer texts are not numbers, which keeps every count below within 16 bits.
constexpr std::size_t kLongestNumber = 1000;
// So many digits always fit 64 bits.
constexpr std::uint8_t kSafeDigits = 19;

bool is_digit(char letter) { return static_cast<unsigned char>(letter - '0') < 10; }

// Appends digits to `magnitude`, which wraps round if they are too many.
inline const char* scan_digits(const char* at, const char* end, std::uint64_t& magnitude) {
  for (; at != end && is_digit(*at); ++at) {
    magnitude = magnitude * 10 + static_cast<unsigned>(*at - '0');
  }
  return at;
}

// The same with no branch on how many there are, for a text of at least eight bytes.
inline const char* scan_digits_in_long(const char* at, const char* end, std::uint64_t& magnitude) {
  while (at != end) {
    const std::ptrdiff_t missing = std::max<std::ptrdiff_t>(8 - (end - at), 0);
    const std::uint64_t bytes = load<std::uint64_t>(at - missing) >> 8 * missing;
    const unsigned count = first_marked(non_digits(bytes));
    if (count == 0) break;
    magnitude = magnitude * kPowersOfTen[count] + eight_digits(bytes << (64 - 8 * count));
    at += count;
    if (count < 8) break;
  }
  return at;
}

// For digits, and perhaps a point, that may be more than 64 bits hold.
NumberText with_many_digits(std::string_view text, NumberText number) {
  bool has_point = number.has_point;
  for (; !text.empty() && (text[0] == '0' || !is_digit(text[0])); text.remove_prefix(1)) {
    has_point &= is_digit(text[0]);
  }
  const std::size_t digits = text.size() - (has_point ? 1 : 0);
  if (digits <= kSafeDigits) return number;
  number.digit_count = static_cast<std::uint16_t>(digits);
  // Twenty digits that start with a 1 wrap round at most once, and then to fewer.
  number.overflows =
      digits > kSafeDigits + 1 || text[0] != '1' || number.magnitude < kPowersOfTen[kSafeDigits];
  return number;
}

// The double nearest to digits / 10^places, by a division of integers. NaN if 64 bits are too few.
double nearest_quotient(std::uint64_t digits, int places) {
  constexpr const auto& kDivisors = kPowersOf<5, 28>;
  if (digits == 0 || places < 0 || places >= std::ssize(kDivisors)) return kNoNumber;
  const std::uint64_t fives = kDivisors[static_cast<std::size_t>(places)];
  const int digits_shift = std::countl_zero(digits);
  const int fives_shift = std::countl_zero(fives);
  const auto dividend = static_cast<unsigned __int128>(digits << digits_shift) << 62;
  const std::uint64_t divisor = fives << fives_shift;
  const auto quotient = static_cast<std::uint64_t>(dividend / divisor);
  // The quotient has bits to spare, so the lowest can stand for the remainder.
  const bool is_inexact = quotient * divisor != static_cast<std::uint64_t>(dividend);
  const auto rounded = static_cast<double>(static_cast<std::int64_t>(quotient | is_inexact));
  const int power = fives_shift - digits_shift - 62 - places;
  return rounded * std::bit_cast<double>(static_cast<std::uint64_t>(1023 + power) << 52);
}

// `text` starts at the e. Returns its value.
inline std::optional<int> scan_exponent(std::string_view text, NumberText& number) {
  if (text[0] == 'E') number.flags |= Spelling::kCapitalE;
  if ((text[0] | 0x20) != 'e' || text.size() < 2) return std::nullopt;
  const char sign = text[1];
  if (sign == '+') number.flags |= Spelling::kExponentPlus;
  text.remove_prefix(sign == '+' || sign == '-' ? 2 : 1);
  if (text.empty() || text.size() > 4) return std::nullopt;
  if (text.size() == 2 && text[0] == '0') number.flags |= Spelling::kExponentPadded;
  int power = 0;
  for (const char letter : text) {
    if (!is_digit(letter)) return std::nullopt;
    power = power * 10 + (letter - '0');
  }
  number.scientific = true;
  return sign == '-' ? -power : power;
}

template <class Float>
[[gnu::noinline]] Float parse_float(std::string_view text, const NumberText& number) {
  std::string respelled;
  if ((number.flags & Spelling::kDecimalComma) != 0) {
    respelled = text;
    std::replace(respelled.begin(), respelled.end(), ',', '.');
    text = respelled;
  }
  if (text[0] == '+') text.remove_prefix(1);
  Float value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{}) {
    return value;
  }
  value = number.leading_power() > 0 ? std::numeric_limits<Float>::infinity() : 0;
  return number.negative ? -value : value;
}

}  // namespace

bool scan_number(std::string_view text, char point, NumberText& found) {
  if (text.empty() || text.size() > kLongestNumber) return false;
  NumberText number;
  const char* at = text.data();
  const char* const end = at + text.size();
  number.negative = *at == '-';
  if (*at == '+') number.flags |= Spelling::kPlus;
  at += *at == '-' || *at == '+' ? 1 : 0;
  const char* const whole = at;
  std::uint64_t magnitude = 0;
  at = scan_digits(at, end, magnitude);
  if (at - whole > 1 && *whole == '0') return false;
  std::ptrdiff_t digits = at - whole;
  int exponent = 0;
  if (at != end && *at == point) {
    number.has_point = true;
    if (digits == 0) number.flags |= Spelling::kNoLeadingZero;
    if (point == ',') number.flags |= Spelling::kDecimalComma;
    const char* const fraction = at + 1;
    at = text.size() >= 8 ? scan_digits_in_long(fraction, end, magnitude)
                          : scan_digits(fraction, end, magnitude);
    exponent = static_cast<int>(fraction - at);
    digits -= exponent;
  }
  if (digits == 0) return false;
  number.magnitude = magnitude;
  number.digit_count = static_cast<std::uint16_t>(magnitude == 0 ? 0 : count_digits(magnitude));
  if (digits > kSafeDigits) number = with_many_digits({whole, at}, number);
  if (at != end) {
    const std::optional<int> power = scan_exponent({at, end}, number);
    if (!power || std::abs(exponent + *power) > Decimal::kMaxExponent) return false;
    exponent += *power;
  }
  if (number.digit_count == 0 && number.negative) number.flags |= Spelling::kMinusZero;
  number.exponent = static_cast<std::int16_t>(exponent);
  found = number;
  return true;
}

std::optional<double> scan_non_finite(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const auto is = [&](std::string_view name) {
    return std::equal(text.begin(), text.end(), name.begin(), name.end(),
                      [](char found, char lower) { return (found | 0x20) == lower; });
  };
  if (is("nan")) return std::numeric_limits<double>::quiet_NaN();
  if (!is("inf") && !is("infinity")) return std::nullopt;
  return (negative ? -1 : 1) * std::numeric_limits<double>::infinity();
}

std::optional<std::uint64_t> quick_nearest_float(const NumberText& number, Type type) {
  if (number.overflows) return std::nullopt;
  // If the digits and the power of ten are both exact doubles, one operation rounds correctly.
  const auto digits = static_cast<double>(static_cast<std::int64_t>(number.magnitude));
  double size = number.magnitude >> 53 != 0 ? kNoNumber : scale_by_ten(digits, number.exponent);
  if (is_nan(size)) size = nearest_quotient(number.magnitude, -number.exponent);
  if (is_nan(size)) return std::nullopt;
  const double value = std::copysign(size, number.negative ? -1.0 : 1.0);
  if (type == Type::float64) return std::bit_cast<std::uint64_t>(value);
  // Rounding a second time can go wrong only from midway between two floats.
  if ((std::bit_cast<std::uint64_t>(size) & 0x1FFFFFFF) == 0x10000000) return std::nullopt;
  return std::bit_cast<std::uint32_t>(static_cast<float>(value));
}

[[gnu::flatten]] std::uint64_t nearest_float(std::string_view text, const NumberText& number,
                                             Type type) {
  if (const std::optional<std::uint64_t> word = quick_nearest_float(number, type)) return *word;
  if (type == Type::float64) return std::bit_cast<std::uint64_t>(parse_float<double>(text, number));
  return std::bit_cast<std::uint32_t>(parse_float<float>(text, number));
}

}  // namespace treepack
