// Makes a forest of a table's rows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "read/table/key_columns.h"

namespace treepack {

// Each vector has an entry for each table row.
struct RowLinks {
  std::vector<std::uint32_t> parents;  // kNoNode for a root.
  // How much of the row's parent cell is its parent's id: all, unless ".0" follows.
  std::vector<std::uint32_t> link_sizes;
  // The row's node. Children keep the order of their rows, and so do trees.
  std::vector<std::uint32_t> nodes;
  std::vector<std::uint32_t> rows;  // The inverse: each node's row.
  Shapes shapes;
  // Parent cells that name no row, and are no mark for "none".
  std::uint32_t orphans = 0;
  Token first_orphan;
};

// Ids count within each of `groups`, which has a number for each row, or is empty. Throws a
// SyntaxFault for a cycle, or for a parent that several rows could be.
RowLinks link_rows(Scanner& in, const TableCells& table, KeyColumns columns,
                   std::span<const std::uint32_t> groups = {});

void warn_of_orphans(Scanner& in, const RowLinks& links);

}  // namespace treepack
