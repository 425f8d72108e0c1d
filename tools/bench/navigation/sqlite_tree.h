// A tree as a table in SQLite, with a row for each node and an index on the labels. It is in
// memory.
#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <string_view>

#include "treepack/table.h"

namespace treepack::bench {

class SqliteTree {
 public:
  // `nodes` has `tree`, `node`, `parent`, `label` and perhaps `length`.
  explicit SqliteTree(const Batch& nodes);

  double bytes() const;
  // Of the numbers of the nodes from the label's up to the root, by a recursive query.
  std::int64_t sum_of_lineage(std::string_view label) const;

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  Statement prepare(const char* sql) const;
  // Whether there is a row.
  bool step(const Statement& statement) const;

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  Statement lineage_{nullptr, sqlite3_finalize};
};

}  // namespace treepack::bench
