// Turns a query's conditions on treepack_nodes into a plan, and a plan's arguments into a search.
//
// A search only narrows what is visited. SQLite still tests each condition on each row, so its own
// rules of comparison decide the answer.
#pragma once

#include <cstdint>
#include <span>

#include "sql_value.h"

namespace treepack::sqlite {

enum TableColumn { kId, kParent, kDepth, kValues, kTree, kPosition, kPacked };

// From `first` up to, and without, `end`.
struct Interval {
  // Beyond any node's or tree's number, and exact as a double.
  static constexpr std::int64_t kFar = std::int64_t{1} << 53;

  bool empty() const { return first >= end; }
  bool is_single() const { return first + 1 == end; }

  std::int64_t first = 0;
  std::int64_t end = kFar;
};

struct Search {
  sqlite3_value* blob = nullptr;  // Null if no row can match.
  bool blob_is_literal = false;
  Interval id;
  Interval parent;
  Interval tree;
  bool has_parent = false;
  bool is_root = false;
};

// The work of xBestIndex.
int choose_plan(sqlite3_index_info& plan);
// Takes what xFilter is given: the plan's number and text, and its arguments.
Search read_plan(int number, const char* text, std::span<sqlite3_value*> arguments);

}  // namespace treepack::sqlite
