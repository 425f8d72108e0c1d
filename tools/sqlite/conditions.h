// A query's conditions on the numbers of nodes, parents and trees, for both kinds of table.
//
// They only narrow what is visited. SQLite still tests each condition on each row, so its own rules
// of comparison decide the answer. A plan's text has a word for each of its arguments, such as
// "parent= tree<", which EXPLAIN QUERY PLAN shows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "sql_value.h"

namespace treepack::sqlite {

using Constraint = sqlite3_index_info::sqlite3_index_constraint;

// From `first` up to, and without, `end`.
struct Interval {
  // Beyond any node's or tree's number, and exact as a double.
  static constexpr std::int64_t kFar = std::int64_t{1} << 53;

  bool empty() const { return first >= end; }
  bool is_single() const { return first + 1 == end; }
  bool is_all() const { return first == 0 && end == kFar; }

  std::int64_t first = 0;
  std::int64_t end = kFar;
};

struct Bounds {
  Interval id;  // A node's own number.
  Interval parent;
  Interval tree;
  bool has_parent = false;
  bool is_root = false;
};

// Empty for a comparison that narrows no search.
std::string word_of_comparison(const std::string& column, const Constraint& constraint);
// Makes `text` the plan's. Gives SQLite's code.
int set_plan_text(sqlite3_index_info& plan, const std::string& text);
std::string_view take_word(std::string_view& words);

// A word that names neither `parent` nor `tree` is about `id`. False if no row can match.
bool narrow_bounds(std::string_view word, sqlite3_value* value, Bounds& bounds);

}  // namespace treepack::sqlite
