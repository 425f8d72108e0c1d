// Format: records.md, "The schema".
// What the parts of the record codec need to know of a schema, and of a tree that claims to fit it.
#pragma once

#include <cstddef>
#include <cstring>
#include <string>
#include <string_view>

#include "treepack/record.h"

namespace treepack::record {

// Fails with `misuse`. It does not look inside dictionaries.
void check_schema(const Schema& schema);
// Checks that there is an array for each column, with a value wherever one is required.
void check_columns(const Schema& schema, const TreeArrays& tree);

[[noreturn]] void fail_column(const RecordColumn& column, std::string_view mistake);

inline bool can_have_dictionary(const RecordColumn& column) {
  return column.type != Type::boolean && column.width == 0 && !column.sorted;
}

// A schema's stored form, whether or not it keeps the rules.
std::string stored_schema(const Schema& schema);

inline std::size_t row_count(const RecordColumn& column, std::size_t nodes) {
  return column.scope == Scope::node ? nodes : 1;
}

constexpr std::size_t element_size(Type type) {
  switch (type) {
    case Type::boolean: return 1;
    case Type::float32: return sizeof(float);
    case Type::decimal: return sizeof(Decimal);
    case Type::bytes: return sizeof(Bytes);
    default: return sizeof(std::uint64_t);
  }
}

// By copying, since the array may be of a C type with the same layout, and a float is read as bits.
template <class Element>
Element element_at(const void* array, std::size_t row) {
  Element element;
  std::memcpy(&element, static_cast<const char*>(array) + row * sizeof element, sizeof element);
  return element;
}

template <class Element>
void set_element(void* array, std::size_t row, const Element& element) {
  std::memcpy(static_cast<char*>(array) + row * sizeof element, &element, sizeof element);
}

inline bool is_valid_exponent(std::int64_t exponent) {
  return exponent >= -Decimal::kMaxExponent && exponent <= Decimal::kMaxExponent;
}

// These fail with `misuse` for an element that is no value.
Decimal decimal_at(const RecordColumn& column, const void* array, std::size_t row);
std::string_view bytes_at(const RecordColumn& column, const void* array, std::size_t row);

}  // namespace treepack::record
