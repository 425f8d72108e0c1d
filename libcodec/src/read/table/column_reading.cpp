#include "read/table/column_reading.h"

#include "read/table/names.h"
#include "read/table/rows.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

struct Census {
  std::size_t plain = 0;  // Numbers with no decimal comma, and booleans.
  std::size_t with_point = 0;
  std::size_t with_comma = 0;
  std::size_t like_thousands = 0;  // Of those with a comma.
  std::size_t words = 0;
  std::size_t grouped = 0;  // Of the words, those that are numbers with thousands separators.
  std::size_t quoted = 0;
  // A plus is part of a code, such as a telephone number, unless there are signed amounts too.
  bool has_plus = false;
  bool has_plus_zero = false;
  bool has_minus = false;
};

// Digits with separators, spaces or no-break spaces among them.
bool looks_like_grouped_number(std::string_view text) {
  static constexpr ByteSet kInNumber = kDigits | ByteSet(".,' \xC2\xA0\xE2\x80\xAF");
  if (text.starts_with('-')) text.remove_prefix(1);
  return !text.empty() && kDigits.has(text.front()) && kDigits.has(text.back()) &&
         kInNumber.has_all(text);
}

// Stricter, so that a column of dates or section numbers is not taken for one of amounts.
bool has_thousands_separators(std::string_view text) {
  const auto take_digits = [&text] {
    std::size_t size = 0;
    while (size < text.size() && kDigits.has(text[size])) ++size;
    text.remove_prefix(size);
    return size;
  };
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.starts_with('0')) return false;
  if (const std::size_t first = take_digits(); first == 0 || first > 3) return false;
  for (const std::string_view separator : {",", ".", "'", " ", "\u00A0", "\u202F", "\u2019"}) {
    std::size_t group = 0;
    while (text.starts_with(separator)) {
      text.remove_prefix(separator.size());
      group = take_digits();
      if (group != 3 && (group != 2 || separator != ",")) return false;  // India has 1,23,456.
    }
    if (group == 0) continue;
    if (text.starts_with('.') || text.starts_with(',')) text.remove_prefix(1);
    return group == 3 && kDigits.has_all(text);
  }
  return false;
}

// The first number with separators, in a column of text that is mostly numbers.
std::optional<Token> find_grouped_number(const Scanner& in, const std::vector<Token>& cells,
                                         const Census& census, bool decimal_comma) {
  if (census.grouped + (decimal_comma ? 0 : census.like_thousands) == 0) return std::nullopt;
  if (census.grouped + census.plain + census.with_comma < census.words - census.grouped) {
    return std::nullopt;
  }
  for (const Token& cell : cells) {
    const std::string_view text = in.text(cell);
    if (has_thousands_separators(text) && !scan_number(text, decimal_comma ? ',' : '.'))
      return cell;
  }
  return std::nullopt;
}

void count(std::string_view text, Census& census) {
  census.has_plus_zero |= text.size() > 2 && text.starts_with("+0") && kDigits.has(text[2]);
  if (scan_number(text, '.') || text == "true" || text == "false") {
    ++census.plain;
    census.has_minus |= text[0] == '-';
    census.has_plus |= text[0] == '+';
    if (text.find('.') != std::string_view::npos) ++census.with_point;
  } else if (scan_number(text, ',')) {
    ++census.with_comma;
    if (text.size() - text.find(',') == 4 && !text.starts_with("0,")) ++census.like_thousands;
  } else if (!marks_missing_value(text) && !scan_non_finite(text)) {
    ++census.words;
    if (has_thousands_separators(text)) ++census.grouped;
  }
}

}  // namespace

ColumnReading choose_reading(const Scanner& in, const std::vector<Token>& cells, char separator,
                             bool quotes_everything) {
  Census census;
  for (const Token& cell : cells) {
    const std::string_view text = in.text(cell);
    if (is_quoted(cell) && !quotes_everything && text.find(',') == std::string_view::npos) {
      ++census.quoted;
    } else {
      count(text, census);
    }
  }
  if (census.quoted == cells.size()) return {Reading::label};
  const bool has_amounts = census.has_minus || census.with_point + census.with_comma > 0;
  if (census.has_plus_zero || (census.has_plus && !has_amounts)) return {Reading::label};
  ColumnReading choice;
  // 1,234 is a decimal only where semicolons or other cells show that commas are points.
  choice.decimal_comma = census.with_comma > census.with_point &&
                         (separator == ';' || census.like_thousands < census.with_comma);
  const std::size_t numbers = census.plain + (choice.decimal_comma ? census.with_comma : 0);
  if (numbers == 0 || numbers < census.words) {
    return {.odd_number = find_grouped_number(in, cells, census, choice.decimal_comma)};
  }
  choice.reading = Reading::guess;
  choice.quotes_mean_text = census.quoted > 0;
  if (census.words + census.with_comma == 0) return choice;
  for (const Token& cell : cells) {
    const std::string_view text = in.text(cell);
    if (looks_like_grouped_number(text) && !scan_number(text, choice.decimal_comma ? ',' : '.')) {
      choice.odd_number = cell;
      break;
    }
  }
  return choice;
}

}  // namespace treepack
