#include "arrow/writing/column_type.h"

#include <charconv>
#include <cstdlib>
#include <string>
#include <string_view>

#include "arrow/notes.h"
#include "base/failure.h"

namespace treepack::writing {
namespace {

using Kind = CellFormat::Kind;

struct NamedFormat {
  std::string_view code;
  CellFormat format;
};

constexpr NamedFormat kPlainFormats[] = {
    {"n", {Kind::null}},
    {"b", {Kind::boolean}},
    {"c", {Kind::signed_integer, 1}},
    {"s", {Kind::signed_integer, 2}},
    {"i", {Kind::signed_integer, 4}},
    {"l", {Kind::signed_integer, 8}},
    {"C", {Kind::unsigned_integer, 1}},
    {"S", {Kind::unsigned_integer, 2}},
    {"I", {Kind::unsigned_integer, 4}},
    {"L", {Kind::unsigned_integer, 8}},
    {"e", {Kind::floating, 2}},
    {"f", {Kind::floating, 4}},
    {"g", {Kind::floating, 8}},
    {"u", {Kind::bytes, 4}},
    {"U", {Kind::bytes, 8}},
    {"vu", {Kind::bytes_view, 16}},
    {"z", {Kind::bytes, 4, true}},
    {"Z", {Kind::bytes, 8, true}},
    {"vz", {Kind::bytes_view, 16, true}},
    {"+l", {Kind::list, 4}},
    {"+L", {Kind::list, 8}},
    {"+vl", {Kind::list_view, 4}},
    {"+vL", {Kind::list_view, 8}},
};

struct RefusedFormat {
  std::string_view prefix;
  std::string_view type;
  std::string_view advice;
};

constexpr RefusedFormat kRefusedFormats[] = {
    {"td", "a date", "cast it to a string or an integer"},
    {"tt", "a time", "cast it to a string or an integer"},
    {"ts", "a timestamp", "cast it to a string or to int64"},
    {"tD", "a duration", "cast it to int64"},
    {"ti", "an interval", "cast it to a string"},
    {"+s", "a struct", "make a column of each of its fields"},
    {"+m", "a map", "make a list of its keys and a list of its values"},
    {"+u", "a union", "cast it to one of its types"},
    {"+r", "a run-end encoded array", "cast it to the type of its values"},
    {"_pli128", "Polars' Int128", "cast it to int64"},
    {"_plu128", "Polars' UInt128", "cast it to uint64"},
    {"d:", "this decimal", "cast it to float64"},
};

[[noreturn]] void refuse_format(std::string_view code) {
  RefusedFormat refused{"", "an unknown type", "cast it to a number, a string or a list"};
  for (const RefusedFormat& known : kRefusedFormats) {
    if (code.starts_with(known.prefix)) refused = known;
  }
  fail(ErrorKind::misuse, std::string(refused.type) + " (Arrow format '" + std::string(code) +
                              "') cannot be stored; " + std::string(refused.advice));
}

// The numbers between commas that follow `prefix`. Empty if `code` is anything else.
std::vector<std::int32_t> parameters_of(std::string_view code, std::string_view prefix) {
  if (!code.starts_with(prefix)) return {};
  std::vector<std::int32_t> numbers;
  const char* const end = code.data() + code.size();
  for (const char* at = code.data() + prefix.size();;) {
    const auto [stop, error] = std::from_chars(at, end, numbers.emplace_back());
    if (error != std::errc() || (stop != end && *stop != ',')) return {};
    if (stop == end) return numbers;
    at = stop + 1;
  }
}

CellFormat parse_format(const char* text) {
  if (text == nullptr) fail(ErrorKind::misuse, "its type has no format");
  const std::string_view code = text;
  for (const NamedFormat& plain : kPlainFormats) {
    if (plain.code == code) return plain.format;
  }
  if (const auto size = parameters_of(code, "w:"); size.size() == 1 && size[0] >= 0) {
    return {Kind::fixed_bytes, static_cast<std::uint32_t>(size[0]), true};
  }
  if (const auto size = parameters_of(code, "+w:"); size.size() == 1 && size[0] >= 0) {
    return {Kind::fixed_list, static_cast<std::uint32_t>(size[0])};
  }
  if (const auto numbers = parameters_of(code, "d:"); numbers.size() == 2 || numbers.size() == 3) {
    const std::int32_t scale = numbers[1];
    const std::int32_t bits = numbers.size() == 3 ? numbers[2] : 128;
    if (std::llabs(scale) <= Decimal::kMaxExponent &&
        (bits == 32 || bits == 64 || bits == 128 || bits == 256)) {
      return {Kind::decimal, static_cast<std::uint32_t>(bits / 8), false, -scale};
    }
  }
  refuse_format(code);
}

}  // namespace

ColumnType parse_column_type(const ArrowSchema& field) {
  ColumnType type;
  for (const ArrowSchema* schema = &field;; schema = schema->children[0]) {
    LevelType& level = type.emplace_back();
    if (schema->dictionary != nullptr) {
      level.indexes = parse_format(schema->format);
      if (!level.indexes->is_integer()) {
        fail(ErrorKind::misuse, "the indexes of its dictionary are not integers");
      }
      schema = schema->dictionary;
      if (schema->dictionary != nullptr) {
        fail(ErrorKind::misuse,
             "a dictionary of a dictionary cannot be stored; cast it to the type of its values");
      }
    }
    level.values = parse_format(schema->format);
    if (!level.values.is_list()) {
      if (schema->n_children != 0) fail(ErrorKind::misuse, "its type should have no children");
      return type;
    }
    if (schema->n_children != 1 || schema->children == nullptr || schema->children[0] == nullptr) {
      fail(ErrorKind::misuse, "the type of a list should have one child");
    }
    if (type.size() > kDeepestList) {
      fail(ErrorKind::misuse, "lists nested more than " + std::to_string(kDeepestList) +
                                  " deep cannot be stored; flatten them, or cast them to a string");
    }
  }
}

Type stored_type(const CellFormat& format) {
  switch (format.kind) {
    case Kind::boolean: return Type::boolean;
    case Kind::signed_integer: return Type::int64;
    case Kind::unsigned_integer: return format.width == 8 ? Type::uint64 : Type::int64;
    case Kind::floating: return format.width == 8 ? Type::float64 : Type::float32;
    case Kind::decimal: return Type::decimal;
    default: return Type::bytes;
  }
}

}  // namespace treepack::writing
