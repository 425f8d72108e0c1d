// Format: records.md, "The schema".
// A stored schema:  89 'T' 'P' 'S'  version  flags  arity  count  columns  checksum
// A column:         type  flags  width  name  [dictionary]
#include "record/schema.h"

#include "base/budget.h"
#include "base/bytes.h"
#include "base/checksum.h"
#include "record/dictionary/dictionary.h"

namespace treepack {
namespace {

constexpr std::string_view kSchemaMagic = "\x89TPS";
constexpr unsigned kSchemaVersion = 1;
constexpr std::size_t kSmallestSchema = 12;
constexpr std::size_t kSmallestColumn = 4;
constexpr unsigned kHasChecksum = 1;
constexpr unsigned kNaturalShapes = 2;
constexpr unsigned kOfTree = 1;
constexpr unsigned kNullable = 2;
constexpr unsigned kSorted = 4;
constexpr unsigned kHasDictionary = 8;

const char* broken_rule(const RecordColumn& column, unsigned arity) {
  if (column.type > Type::bytes || column.scope > Scope::tree) return "has no valid type or scope";
  const bool integer = column.type == Type::int64 || column.type == Type::uint64;
  if (column.width > 64) return "is wider than 64 bits";
  if (column.width != 0 && !integer) return "has a width, which only integers can have";
  if (column.sorted &&
      (!integer || column.nullable || column.scope != Scope::node || arity != kBinary)) {
    return "is sorted, which needs an integer at every node of a binary tree";
  }
  if (!column.dictionary.empty() && !record::can_have_dictionary(column)) {
    return "has a dictionary, which does not go with bools, a width or sorting";
  }
  return nullptr;
}

[[noreturn]] void fail_column_as(ErrorKind kind, const RecordColumn& column,
                                 std::string_view mistake) {
  fail(kind, "column '" + column.name + "' " + std::string(mistake));
}

void check_rules(const Schema& schema, ErrorKind kind) {
  if (schema.arity == 1 || schema.arity > kMaxArity) {
    fail(kind, "an arity is 0 for ordered trees, or from 2 to 255");
  }
  for (const RecordColumn& column : schema.columns) {
    if (const char* rule = broken_rule(column, schema.arity)) fail_column_as(kind, column, rule);
  }
}

RecordColumn read_column(ByteReader& in, Budget& budget) {
  const unsigned type = in.byte();
  if (type > static_cast<unsigned>(Type::bytes)) fail_unknown("column type", type);
  const unsigned flags = in.byte();
  if (flags > (kOfTree | kNullable | kSorted | kHasDictionary)) fail_unknown("column flag", flags);
  const unsigned width = in.byte();
  const std::string_view name = in.sized();
  const std::string_view dictionary = (flags & kHasDictionary) != 0 ? in.sized() : "";
  require((flags & kHasDictionary) == 0 || !dictionary.empty(), "a dictionary is empty");
  budget.take_memory(name.size() + dictionary.size());
  return {.name = std::string(name),
          .type = static_cast<Type>(type),
          .scope = (flags & kOfTree) != 0 ? Scope::tree : Scope::node,
          .nullable = (flags & kNullable) != 0,
          .width = width,
          .sorted = (flags & kSorted) != 0,
          .dictionary = std::string(dictionary)};
}

// What lies between the magic and the checksum.
std::string_view checked_body(std::string_view bytes) {
  if (bytes.empty() || !kSchemaMagic.starts_with(bytes.substr(0, kSchemaMagic.size()))) {
    fail_at(ErrorKind::not_treepack, 0, "not a treepack schema");
  }
  if (bytes.size() < kSmallestSchema) {
    fail_at(ErrorKind::truncated, bytes.size(), "the schema ends early");
  }
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(std::uint32_t));
  require(load<std::uint32_t>(&bytes[body.size()]) == checksum(body),
          "the schema fails its checksum");
  return body.substr(kSchemaMagic.size());
}

}  // namespace

Result<std::string> encode_schema(const Schema& schema) noexcept {
  return guarded([&] {
    record::check_schema(schema);
    Budget unlimited;
    record::read_dictionaries(schema, unlimited);
    return record::stored_schema(schema);
  });
}

Result<Schema> decode_schema(std::string_view bytes, const Limits& limits) noexcept {
  return guarded([&] {
    ByteReader in(checked_body(bytes));
    const unsigned version = in.byte();
    if (version != kSchemaVersion) fail_unknown("schema version", version);
    const unsigned flags = in.byte();
    if (flags > (kHasChecksum | kNaturalShapes)) fail_unknown("schema flag", flags);
    Schema schema{.arity = in.byte(),
                  .checksum = (flags & kHasChecksum) != 0,
                  .natural_shapes = (flags & kNaturalShapes) != 0};
    const std::uint64_t count = in.varint();
    require(count <= in.rest().size() / kSmallestColumn, "the schema lacks some of its columns");
    Budget::check(count, "columns", limits.columns);
    Budget budget(limits);
    budget.take_memory(count, sizeof(RecordColumn));
    schema.columns.reserve(count);
    while (schema.columns.size() < count) schema.columns.push_back(read_column(in, budget));
    in.finish();
    check_rules(schema, ErrorKind::corrupt);
    record::read_dictionaries(schema, budget);
    return schema;
  });
}

namespace record {

void check_schema(const Schema& schema) { check_rules(schema, ErrorKind::misuse); }

std::string stored_schema(const Schema& schema) {
  std::string out(kSchemaMagic);
  put_byte(out, kSchemaVersion);
  put_byte(out,
           (schema.checksum ? kHasChecksum : 0) | (schema.natural_shapes ? kNaturalShapes : 0));
  put_byte(out, schema.arity);
  put_varint(out, schema.columns.size());
  for (const RecordColumn& column : schema.columns) {
    put_byte(out, static_cast<unsigned>(column.type));
    put_byte(out, (column.scope == Scope::tree ? kOfTree : 0) | (column.nullable ? kNullable : 0) |
                      (column.sorted ? kSorted : 0) |
                      (column.dictionary.empty() ? 0 : kHasDictionary));
    put_byte(out, column.width);
    put_sized(out, column.name);
    if (!column.dictionary.empty()) put_sized(out, column.dictionary);
  }
  put_word(out, checksum(out));
  return out;
}

void check_columns(const Schema& schema, const TreeArrays& tree) {
  if (tree.columns.size() != schema.columns.size()) {
    fail(ErrorKind::misuse, "the tree has not as many columns as the schema");
  }
  for (std::size_t number = 0; number < tree.columns.size(); ++number) {
    const RecordColumn& column = schema.columns[number];
    const ColumnArray& array = tree.columns[number];
    const std::size_t rows = row_count(column, tree.nodes);
    if (rows == 0) continue;
    if (array.values == nullptr) fail_column(column, "has no array of values");
    if (!column.nullable && array.present != nullptr &&
        std::memchr(array.present, 0, rows) != nullptr) {
      fail_column(column, "lacks a value, and is not nullable");
    }
  }
}

void fail_column(const RecordColumn& column, std::string_view mistake) {
  fail_column_as(ErrorKind::misuse, column, mistake);
}

Decimal decimal_at(const RecordColumn& column, const void* array, std::size_t row) {
  const auto decimal = element_at<Decimal>(array, row);
  if (!is_valid_exponent(decimal.exponent)) fail_column(column, "has an exponent out of range");
  return decimal;
}

std::string_view bytes_at(const RecordColumn& column, const void* array, std::size_t row) {
  const auto bytes = element_at<Bytes>(array, row);
  if (bytes.size == 0) return "";
  if (bytes.data == nullptr) fail_column(column, "has a null pointer for bytes");
  return {bytes.data, bytes.size};
}

}  // namespace record
}  // namespace treepack
