// A table's cells, column by column.
#pragma once

#include <cstdint>
#include <vector>

#include "read/table/header.h"
#include "read/table/rows.h"

namespace treepack {

// Tokens are numbered by table row, and empty cells that have no quotes are left out.
struct TableCells {
  std::uint32_t row_count() const { return static_cast<std::uint32_t>(row_begins.size()); }

  std::vector<std::vector<Token>> columns;
  // Each row's text runs to the start of the next, or of the last to the end of the table.
  std::vector<std::uint32_t> row_begins;
  std::size_t end = 0;
  // The last rows may have no text, and only an id. They are the roots of an edge list.
  std::uint32_t implied_rows = 0;
};

TableCells read_cells(Scanner& in, const TableHeader& header);

}  // namespace treepack
