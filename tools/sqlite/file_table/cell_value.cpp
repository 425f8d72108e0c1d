#include "file_table/cell_value.h"

#include <charconv>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include "errors.h"
#include "treepack/escape.h"

namespace treepack::sqlite {
namespace {

// Of a boolean, an int32 or an int64.
std::int64_t integer_at(const Array& cells, std::size_t row) {
  if (cells.type() == CellType::boolean) return cells.boolean(row) ? 1 : 0;
  if (cells.type() == CellType::int32) return cells.numbers<std::int32_t>()[row];
  return cells.numbers<std::int64_t>()[row];
}

double real_at(const Array& cells, std::size_t row) {
  if (cells.type() == CellType::float32) return cells.numbers<float>()[row];
  return cells.numbers<double>()[row];
}

// SQLite's JSON has no NaN or Infinity, and takes a number with no point for an integer.
std::string real_as_json(double number) {
  if (std::isnan(number)) return "null";
  if (std::isinf(number)) return number < 0 ? "-9e999" : "9e999";
  char digits[32];
  const std::string text(digits, std::to_chars(digits, std::end(digits), number).ptr);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string bytes_as_json(std::string_view bytes) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string text = "\"";
  for (const char each : bytes) {
    const auto byte = static_cast<unsigned char>(each);
    text += {kDigits[byte / 16], kDigits[byte % 16]};
  }
  return text + '"';
}

std::string item_as_json(const Array& items, std::size_t row) {
  if (items.is_null(row)) return "null";
  switch (items.type()) {
    case CellType::boolean: return items.boolean(row) ? "true" : "false";
    case CellType::uint64: return std::to_string(items.numbers<std::uint64_t>()[row]);
    case CellType::float32:
    case CellType::float64: return real_as_json(real_at(items, row));
    case CellType::text: return must(quote_as_json(items.bytes(row)));
    case CellType::binary: return bytes_as_json(items.bytes(row));
    default: return std::to_string(integer_at(items, row));
  }
}

std::string list_as_json(const Array& list, sqlite3* database) {
  struct OpenList {
    Array items;
    std::size_t next = 0;
  };
  const std::size_t limit = length_limit(database);
  std::string json = "[";
  for (std::vector<OpenList> open{{list}}; !open.empty();) {
    if (json.size() > limit) throw Refusal(too_long(database));
    const Array& items = open.back().items;
    const std::size_t row = open.back().next++;
    if (row == items.size()) {
      json += ']';
      open.pop_back();
      continue;
    }
    if (row > 0) json += ',';
    if (items.list_depth() == 0 || items.is_null(row)) {
      json += item_as_json(items, row);
    } else {
      json += '[';
      open.push_back({items.list(row)});
    }
  }
  return json;
}

// A null pointer would make the result NULL.
const char* start_of(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

void give_text(std::string_view text, sqlite3_context* call) {
  sqlite3_result_text64(call, start_of(text), text.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
}

}  // namespace

void give_cell(const Array& cells, std::size_t row, sqlite3_context* call) {
  if (cells.is_null(row)) return;
  if (cells.list_depth() > 0) {
    return give_text(list_as_json(cells.list(row), sqlite3_context_db_handle(call)), call);
  }
  switch (cells.type()) {
    case CellType::uint64: {
      const std::uint64_t number = cells.numbers<std::uint64_t>()[row];
      if (number > INT64_MAX) return give_text(std::to_string(number), call);
      return sqlite3_result_int64(call, static_cast<sqlite3_int64>(number));
    }
    case CellType::float32:
    case CellType::float64: return sqlite3_result_double(call, real_at(cells, row));
    case CellType::text: return give_text(cells.bytes(row), call);
    case CellType::binary: {
      const std::string_view bytes = cells.bytes(row);
      return sqlite3_result_blob64(call, start_of(bytes), bytes.size(), SQLITE_TRANSIENT);
    }
    default: return sqlite3_result_int64(call, integer_at(cells, row));
  }
}

}  // namespace treepack::sqlite
