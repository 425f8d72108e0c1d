#include "column/number_text.h"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

namespace treepack {
namespace {

// Longer texts are not numbers, which keeps every count below within 16 bits.
constexpr std::size_t kLongestNumber = 1000;

bool is_digit(char letter) { return static_cast<unsigned char>(letter - '0') < 10; }

const char* scan_digits(const char* at, const char* end, NumberText& number) {
  std::uint64_t magnitude = number.magnitude;
  unsigned count = number.digit_count;
  if (count == 0) {
    while (at != end && *at == '0') ++at;
  }
  for (; at != end && is_digit(*at); ++at) {
    const auto digit = static_cast<unsigned>(*at - '0');
    if (++count < 20) [[likely]] {
      magnitude = magnitude * 10 + digit;
    } else if (__builtin_mul_overflow(magnitude, 10, &magnitude) ||
               __builtin_add_overflow(magnitude, digit, &magnitude)) {
      number.overflows = true;
    }
  }
  number.magnitude = magnitude;
  number.digit_count = static_cast<std::uint16_t>(count);
  return at;
}

// `text` starts at the e. Returns its value.
std::optional<int> scan_exponent(std::string_view text, NumberText& number) {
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
Float parse_float(std::string_view text, const NumberText& number) {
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

// A sign, digits with no leading zero (or just "0"), and the power of ten of the last one.
struct DigitString {
  bool negative = false;
  std::string_view digits;
  int exponent = 0;
};

// Room for the largest double in fixed notation at the greatest precision.
using DigitBuffer = std::array<char, 320 + kMaxPrecision>;

DigitString split_scientific(char* first, char* last) {
  char* mark = last - 4;
  while (*mark != 'e') --mark;
  int power = 0;
  for (const char* at = mark + 2; at != last; ++at) power = power * 10 + (*at - '0');
  if (mark[1] == '-') power = -power;
  if (first[1] == '.') {
    first[1] = first[0];
    ++first;
  }
  const auto count = static_cast<std::size_t>(mark - first);
  return {false, {first, count}, power - static_cast<int>(count) + 1};
}

template <class Float>
DigitString float_digits(Float magnitude, const Spelling& spelling, DigitBuffer& buffer) {
  char* const first = buffer.data();
  char* const limit = first + buffer.size();
  const int precision = spelling.precision;
  if (spelling.digits == Digits::shortest) {
    return split_scientific(
        first, std::to_chars(first, limit, magnitude, std::chars_format::scientific).ptr);
  }
  const double exact = magnitude;
  DigitString number;
  if (spelling.digits == Digits::fixed) {
    char* last = std::to_chars(first, limit, exact, std::chars_format::fixed, precision).ptr;
    last = std::remove(first, last, '.');
    number = {false, {first, static_cast<std::size_t>(last - first)}, -precision};
  } else {
    number = split_scientific(
        first,
        std::to_chars(first, limit, exact, std::chars_format::scientific, precision - 1).ptr);
  }
  while (spelling.digits == Digits::trimmed && number.digits.size() > 1 &&
         number.digits.back() == '0') {
    number.digits.remove_suffix(1);
    ++number.exponent;
  }
  while (number.digits.size() > 1 && number.digits[0] == '0') number.digits.remove_prefix(1);
  return number;
}

char* put_zeros(char* at, int count) { return std::fill_n(at, count, '0'); }
char* put_text(char* at, std::string_view text) { return at + text.copy(at, text.size()); }

char* put_plain(char* at, const DigitString& number, std::uint32_t flags, char point) {
  if (number.exponent >= 0) {
    at = put_zeros(put_text(at, number.digits), number.exponent);
    if ((flags & Spelling::kPointZero) == 0) return at;
    *at++ = point;
    return put_zeros(at, 1);
  }
  const int whole = static_cast<int>(number.digits.size()) + number.exponent;
  if (whole > 0) {
    at = put_text(at, number.digits.substr(0, static_cast<std::size_t>(whole)));
    *at++ = point;
    return put_text(at, number.digits.substr(static_cast<std::size_t>(whole)));
  }
  if ((flags & Spelling::kNoLeadingZero) == 0) *at++ = '0';
  *at++ = point;
  return put_text(put_zeros(at, -whole), number.digits);
}

char* put_scientific(char* at, const DigitString& number, int power, std::uint32_t flags,
                     char point) {
  *at++ = number.digits[0];
  const int fraction = power - number.exponent;
  if (fraction > 0 || (flags & Spelling::kScientificPointZero) != 0) {
    *at++ = point;
    at = number.digits.size() > 1 ? put_text(at, number.digits.substr(1))
                                  : put_zeros(at, std::max(fraction, 1));
  }
  *at++ = (flags & Spelling::kCapitalE) != 0 ? 'E' : 'e';
  if (power < 0) *at++ = '-';
  if (power >= 0 && (flags & Spelling::kExponentPlus) != 0) *at++ = '+';
  if (std::abs(power) < 10 && (flags & Spelling::kExponentPadded) != 0) *at++ = '0';
  return std::to_chars(at, at + 5, std::abs(power)).ptr;
}

void put_digits(const DigitString& number, const Spelling& spelling, std::string& out) {
  std::array<char, Decimal::kMaxExponent + sizeof(DigitBuffer) + 16> text;
  char* at = text.data();
  if (number.negative) *at++ = '-';
  if (!number.negative && (spelling.flags & Spelling::kPlus) != 0) *at++ = '+';
  const int power = number.digits[0] == '0'
                        ? std::max(number.exponent, 0)
                        : number.exponent + static_cast<int>(number.digits.size()) - 1;
  const bool plain =
      (spelling.plain_below == Spelling::kAlways || power >= -spelling.plain_below) &&
      (spelling.plain_above == Spelling::kAlways || power < spelling.plain_above);
  const char point = (spelling.flags & Spelling::kDecimalComma) != 0 ? ',' : '.';
  at = plain ? put_plain(at, number, spelling.flags, point)
             : put_scientific(at, number, power, spelling.flags, point);
  out.append(text.data(), static_cast<std::size_t>(at - text.data()));
}

template <class Float>
void put_float(Float value, const Spelling& spelling, std::string& out) {
  if (!std::isfinite(value)) {
    out += std::isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity";
    return;
  }
  DigitBuffer buffer;
  DigitString number = float_digits(std::abs(value), spelling, buffer);
  number.negative = std::signbit(value);
  put_digits(number, spelling, out);
}

}  // namespace

std::optional<NumberText> scan_number(std::string_view text, char point) {
  if (text.empty() || text.size() > kLongestNumber) return std::nullopt;
  NumberText number;
  const char* at = text.data();
  const char* const end = at + text.size();
  number.negative = *at == '-';
  if (*at == '+') number.flags |= Spelling::kPlus;
  if (*at == '-' || *at == '+') ++at;
  const char* const whole = at;
  at = scan_digits(at, end, number);
  if (at - whole > 1 && *whole == '0') return std::nullopt;
  bool has_digits = at != whole;
  int exponent = 0;
  if (at != end && *at == point) {
    number.has_point = true;
    if (!has_digits) number.flags |= Spelling::kNoLeadingZero;
    if (point == ',') number.flags |= Spelling::kDecimalComma;
    const char* const fraction = at + 1;
    at = scan_digits(fraction, end, number);
    exponent = static_cast<int>(fraction - at);
    has_digits |= at != fraction;
  }
  if (!has_digits) return std::nullopt;
  if (at != end) {
    const std::optional<int> power = scan_exponent({at, end}, number);
    if (!power || std::abs(exponent + *power) > Decimal::kMaxExponent) return std::nullopt;
    exponent += *power;
  }
  if (number.negative && number.digit_count == 0) number.flags |= Spelling::kMinusZero;
  number.exponent = static_cast<std::int16_t>(exponent);
  return number;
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

std::uint64_t nearest_float(std::string_view text, const NumberText& number, Type type) {
  if (type == Type::float32) return std::bit_cast<std::uint32_t>(parse_float<float>(text, number));
  return std::bit_cast<std::uint64_t>(parse_float<double>(text, number));
}

void put_number(Type type, std::uint64_t word, int exponent, const Spelling& spelling,
                std::string& out) {
  if (type == Type::float64) return put_float(std::bit_cast<double>(word), spelling, out);
  if (type == Type::float32) {
    return put_float(std::bit_cast<float>(static_cast<std::uint32_t>(word)), spelling, out);
  }
  const bool below_zero = type != Type::uint64 && static_cast<std::int64_t>(word) < 0;
  std::array<char, 20> digits;
  const char* const last =
      std::to_chars(digits.begin(), digits.end(), below_zero ? 0 - word : word).ptr;
  const bool negative = below_zero || (word == 0 && (spelling.flags & Spelling::kMinusZero) != 0);
  put_digits({negative, {digits.data(), last}, exponent}, spelling, out);
}

}  // namespace treepack
