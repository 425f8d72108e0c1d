// A forest as the codec holds it: flat shapes, and a column for each kind of value.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/string_pool.h"
#include "forest/spelling.h"
#include "shape/shapes.h"
#include "treepack/value.h"

namespace treepack {

inline constexpr std::uint32_t kNoValue = UINT32_MAX;
inline constexpr std::uint32_t kNoColumn = UINT32_MAX;

struct ColumnHeader : ColumnSpec {
  // Serves only to restore the source text; users do not see it.
  bool hidden = false;
  // Stored as numbers, but text to its users: ids, and support values written as labels.
  bool label = false;

  bool operator==(const ColumnHeader&) const = default;
};

// A row is a node or a tree, by the column's scope. Only the values present are held.
struct Column : ColumnHeader {
  // A row, a word, an exponent and the number of a spelling.
  static constexpr std::uint64_t kBytesPerValue = 18;

  // The row of each value, in order.
  std::vector<std::uint32_t> rows;
  // Each value: 0 or 1, an integer, a float's bits, a decimal's digits, or a number in `strings`.
  std::vector<std::uint64_t> words;
  // Each decimal's exponent.
  std::vector<std::int16_t> exponents;
  // The distinct strings, in the order of their first use.
  StringPool strings;

  // The ways its values were written; none means the default Spelling.
  std::vector<Spelling> spellings;
  // Which of them each value has; empty unless there are several.
  std::vector<std::uint32_t> spelling_ids;

  std::uint32_t size() const { return static_cast<std::uint32_t>(rows.size()); }
  Value value(std::uint32_t index) const;
  // Null for the default.
  const Spelling* spelling(std::uint32_t index) const {
    return spellings.empty() ? nullptr : &spellings[spelling_ids.empty() ? 0 : spelling_ids[index]];
  }
  // The first value at `row`, or kNoValue; by binary search.
  std::uint32_t find(std::uint32_t row) const;

  // `value` must be of the column's type. Rows may come in any order if `sort_by_row` follows.
  void append(std::uint32_t row, const Value& value);
  // For the value just appended. Every value must be given one, or none.
  void append_spelling(const Spelling& spelling, Budget& budget);
  // These two copy values with their spellings, and charge for them. The second takes the rows from
  // `first` up to `end`, and numbers them from `new_first`.
  void append_value(const Column& from, std::uint32_t index, std::uint32_t row, Budget& budget);
  void append_rows(const Column& from, std::uint32_t first, std::uint32_t end,
                   std::uint32_t new_first, Budget& budget);
  // By first use. Strings that are not used are dropped.
  void renumber_strings();
  // Stable. Also renumbers the strings by first use.
  void sort_by_row();

  bool operator==(const Column&) const = default;
};

struct ForestData {
  Shapes shapes;
  std::vector<Column> columns;

  std::uint32_t row_count(Scope scope) const {
    return scope == Scope::node ? shapes.node_count() : shapes.tree_count();
  }

  bool operator==(const ForestData&) const = default;
};

}  // namespace treepack
