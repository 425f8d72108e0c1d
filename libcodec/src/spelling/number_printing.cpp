// Format: layout.md, "Numbers".
// Writes numbers as a Spelling says.
#include <bit>
#include <charconv>
#include <cmath>

#include "base/float_math.h"
#include "spelling/digits.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

// Digits with no leading zero (or just "0"), and the power of ten of the last one: in a word,
struct WordDigits {
  explicit WordDigits(Scaled number)
      : digits(number.digits), count(count_digits(digits)), exponent(number.exponent) {}
  bool is_zero() const { return digits == 0; }
  char* put(char* at) const { return put_digits(at, digits, count); }

  std::uint64_t digits;
  int count;
  int exponent;
};

// or, if they may be too many for that, as text.
struct TextDigits {
  bool is_zero() const { return digits[0] == '0'; }
  char* put(char* at) const { return std::copy_n(digits, count, at); }

  const char* digits = nullptr;
  int count = 0;
  int exponent = 0;
};

// Room for the largest double in fixed notation at the greatest precision.
using DigitBuffer = std::array<char, 320 + kMaxPrecision>;

TextDigits split_scientific(char* first, const char* last) {
  const char* mark = last - 4;
  while (*mark != 'e') --mark;
  int power = 0;
  for (const char* at = mark + 2; at != last; ++at) power = power * 10 + (*at - '0');
  if (mark[1] == '-') power = -power;
  if (first[1] == '.') {
    first[1] = first[0];
    ++first;
  }
  const auto count = static_cast<int>(mark - first);
  return {first, count, power - count + 1};
}

template <class Float>
TextDigits any_digits(Float magnitude, const Spelling& spelling, DigitBuffer& buffer) {
  char* const first = buffer.data();
  char* const limit = first + buffer.size();
  const int precision = spelling.precision;
  if (spelling.digits == Digits::shortest) {
    return split_scientific(
        first, std::to_chars(first, limit, magnitude, std::chars_format::scientific).ptr);
  }
  const double exact = magnitude;
  TextDigits number;
  if (spelling.digits == Digits::fixed) {
    char* last = std::to_chars(first, limit, exact, std::chars_format::fixed, precision).ptr;
    number = {first, static_cast<int>(std::remove(first, last, '.') - first), -precision};
  } else {
    number = split_scientific(
        first,
        std::to_chars(first, limit, exact, std::chars_format::scientific, precision - 1).ptr);
  }
  while (spelling.digits == Digits::trimmed && number.count > 1 &&
         number.digits[number.count - 1] == '0') {
    --number.count;
    ++number.exponent;
  }
  for (; number.count > 1 && number.digits[0] == '0'; --number.count) ++number.digits;
  return number;
}

template <class Float>
std::optional<Scaled> quick_digits(Float magnitude, const Spelling& spelling) {
  if (spelling.digits == Digits::shortest) return shortest_digits(magnitude);
  if (spelling.digits == Digits::fixed) return fixed_digits(magnitude, spelling.precision);
  if (spelling.digits == Digits::trimmed && magnitude == 0) return Scaled{};
  const std::optional<Scaled> number = significant_digits(magnitude, spelling.precision);
  return number && spelling.digits == Digits::trimmed ? without_trailing_zeros(*number) : number;
}

inline char* put_zeros(char* at, int count) {
  constexpr std::uint64_t kZeros = in_every_byte('0');
  int done = 0;
  do {
    std::memcpy(at + done, &kZeros, sizeof kZeros);
    done += sizeof kZeros;
  } while (done < count);
  return at + count;
}

// Puts the point after the first `whole` digits.
char* put_with_point(char* at, const TextDigits& number, int whole, char point) {
  at = std::copy_n(number.digits, whole, at);
  *at++ = point;
  return std::copy(number.digits + whole, number.digits + number.count, at);
}

[[gnu::always_inline]] inline char* put_with_point(char* at, const WordDigits& number, int whole,
                                                   char point) {
  if (whole < number.count) return put_with_places(at, number.digits, number.count - whole, point);
  at = number.put(at);
  *at++ = point;
  return at;
}

template <class Number>
[[gnu::always_inline]] inline char* put_plain(char* at, const Number& number, std::uint32_t flags,
                                              char point) {
  if (number.exponent >= 0) {
    at = put_zeros(number.put(at), number.exponent);
    if ((flags & Spelling::kPointZero) == 0) return at;
    *at++ = point;
    return put_zeros(at, 1);
  }
  const int whole = number.count + number.exponent;
  if (whole > 0) return put_with_point(at, number, whole, point);
  if ((flags & Spelling::kNoLeadingZero) == 0) *at++ = '0';
  *at++ = point;
  return number.put(put_zeros(at, -whole));
}

template <class Number>
char* put_scientific(char* at, Number number, int power, std::uint32_t flags, char point) {
  const int fraction = power - number.exponent;
  if (fraction > 0 || (flags & Spelling::kScientificPointZero) != 0) {
    at = put_with_point(at, number, 1, point);
    if (number.count == 1) at = put_zeros(at, std::max(fraction, 1));
  } else {
    at = number.put(at);
  }
  *at++ = (flags & Spelling::kCapitalE) != 0 ? 'E' : 'e';
  *at = power < 0 ? '-' : '+';
  at += power < 0 || (flags & Spelling::kExponentPlus) != 0 ? 1 : 0;
  const auto distance = static_cast<unsigned>(std::abs(power));
  if (distance >= 10) return put_digits(at, distance, count_digits(distance));
  if ((flags & Spelling::kExponentPadded) != 0) *at++ = '0';
  *at++ = static_cast<char>('0' + distance);
  return at;
}

template <class Number>
[[gnu::always_inline]] inline char* put_signed(char* at, bool negative, const Number& number,
                                               const Spelling& spelling) {
  const std::uint32_t flags = spelling.flags;
  const int power =
      number.is_zero() ? std::max(number.exponent, 0) : number.exponent + number.count - 1;
  const bool plain = spelling.is_plain(power);
  const char point = (flags & Spelling::kDecimalComma) != 0 ? ',' : '.';
  // No branch, since signs are often random.
  *at = static_cast<char>('+' + ('-' - '+') * int{negative});
  at += unsigned{negative} | unsigned{(flags & Spelling::kPlus) != 0};
  return plain ? put_plain(at, number, flags, point)
               : put_scientific(at, number, power, flags, point);
}

template <class Float>
[[gnu::noinline]] char* put_unusual_float(char* at, Float value, const Spelling& spelling) {
  if (!is_finite(value)) {
    const std::string_view name = is_nan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity";
    return std::copy(name.begin(), name.end(), at);
  }
  DigitBuffer buffer;
  return put_signed(at, std::signbit(value), any_digits(std::abs(value), spelling, buffer),
                    spelling);
}

template <class Float>
[[gnu::noinline, gnu::flatten]] char* put_float(char* at, Float value, const Spelling& spelling) {
  if (is_finite(value)) {
    if (const std::optional<Scaled> number = quick_digits(std::abs(value), spelling)) {
      return put_signed(at, std::signbit(value), WordDigits(*number), spelling);
    }
  }
  return put_unusual_float(at, value, spelling);
}

}  // namespace

[[gnu::flatten]] bool shows_digits_of(const NumberText& number, Type type, std::uint64_t word,
                                      const Spelling& spelling) {
  const std::optional<Scaled> shown =
      type == Type::float64
          ? quick_digits(std::abs(std::bit_cast<double>(word)), spelling)
          : quick_digits(std::abs(std::bit_cast<float>(static_cast<std::uint32_t>(word))),
                         spelling);
  return shown && shown->digits == number.magnitude && shown->exponent == number.exponent;
}

char* put_number(char* at, Type type, std::uint64_t word, int exponent, const Spelling& spelling) {
  if (type == Type::float64) return put_float(at, std::bit_cast<double>(word), spelling);
  if (type == Type::float32) {
    return put_float(at, std::bit_cast<float>(static_cast<std::uint32_t>(word)), spelling);
  }
  const bool below_zero = type != Type::uint64 && static_cast<std::int64_t>(word) < 0;
  const bool negative = below_zero || (word == 0 && (spelling.flags & Spelling::kMinusZero) != 0);
  return put_signed(at, negative, WordDigits({below_zero ? 0 - word : word, exponent}), spelling);
}

}  // namespace treepack
