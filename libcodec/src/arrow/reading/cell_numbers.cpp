#include "arrow/reading/cell_numbers.h"

#include <array>
#include <charconv>
#include <string>

#include "spelling/number_text.h"
#include "spelling/value_text.h"

namespace treepack {

double nearest_to_decimal(const Column& column, std::uint32_t index) {
  const auto digits = static_cast<std::int64_t>(column.words[index]);
  const int exponent = column.exponents[index];
  const Spelling* const spelling = column.spelling(index);
  // A decimal holds only the first 18 of many digits.
  if (spelling != nullptr && spelling->verbatim) return nearest_to_spelled(column, index);
  if (digits == 0) {
    return spelling != nullptr && (spelling->flags & Spelling::kMinusZero) != 0 ? -0.0 : 0.0;
  }
  std::array<char, 48> text{};
  char* end = std::to_chars(text.data(), text.data() + 24, digits).ptr;
  *end++ = 'e';
  end = std::to_chars(end, text.data() + text.size(), exponent).ptr;
  double value = 0;
  if (std::from_chars(text.data(), end, value).ec == std::errc{}) return value;
  return std::copysign(exponent > 0 ? std::numeric_limits<double>::infinity() : 0.0,
                       static_cast<double>(digits));
}

double nearest_to_spelled(const Column& column, std::uint32_t index) {
  std::string text;
  put_spelled(column, index, text);
  for (const char point : {'.', ','}) {
    if (const std::optional<NumberText> number = scan_number(text, point)) {
      return std::bit_cast<double>(nearest_float(text, *number, Type::float64));
    }
  }
  return number_of(column, index);
}

}  // namespace treepack
