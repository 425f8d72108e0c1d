#include "record/exact_value.h"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include "record/schema.h"
#include "spelling/number_text.h"
#include "spelling/value_text.h"

namespace treepack::record {
namespace {

template <class Float, class Bits>
Value float_with_digits(std::string_view text, const NumberText& number, Type type) {
  const auto value = std::bit_cast<Float>(static_cast<Bits>(nearest_float(text, number, type)));
  if (number.digit_count == 0) return value;
  std::array<char, 64> printed{};
  const auto [end, error] = std::to_chars(printed.begin(), printed.end(), value,
                                          std::chars_format::scientific, number.digit_count - 1);
  if (error != std::errc()) return {};
  const std::optional<NumberText> again = scan_number({printed.begin(), end}, '.');
  const bool same =
      again && again->magnitude == number.magnitude && again->exponent == number.exponent;
  return same ? Value(value) : Value();
}

Value other_float(const Value& value) {
  if (const auto* narrow = std::get_if<float>(&value)) return double{*narrow};
  const double wide = std::get<double>(value);
  if (std::isfinite(wide) && std::abs(wide) > std::numeric_limits<float>::max()) return {};
  const auto narrow = static_cast<float>(wide);
  const bool same =
      std::bit_cast<std::uint64_t>(double{narrow}) == std::bit_cast<std::uint64_t>(wide);
  return same ? Value(narrow) : Value();
}

bool is_float_type(Type type) { return type == Type::float32 || type == Type::float64; }

}  // namespace

Value exact_value(const Column& column, std::uint32_t index, Type type, std::string& text) {
  text.clear();
  if (type == Type::bytes) {
    put_spelled(column, index, text);
    return std::string_view(text);
  }
  if (column.type == Type::bytes || column.type == Type::boolean) return {};
  if (is_float_type(column.type) && is_float_type(type)) return other_float(column.value(index));

  put_plain_number(column, index, text);
  const std::optional<NumberText> number = scan_number(text, '.');
  if (!number || number->overflows) return {};
  if (type == Type::float32) return float_with_digits<float, std::uint32_t>(text, *number, type);
  if (type == Type::float64) return float_with_digits<double, std::uint64_t>(text, *number, type);
  // Only a float has a zero with a sign.
  if (number->negative && number->magnitude == 0 && is_float_type(column.type)) return {};
  const auto word = static_cast<std::int64_t>(number->word());
  if (type == Type::decimal && number->fits_int64() && is_valid_exponent(number->exponent)) {
    return Decimal{word, number->exponent};
  }
  if (number->exponent != 0) return {};
  if (type == Type::int64 && number->fits_int64()) return word;
  if (type == Type::uint64 && !number->negative) return number->magnitude;
  return {};
}

}  // namespace treepack::record
