// Decides which forest a table's rows stand for.
#pragma once

#include "read/table/links.h"

namespace treepack {

// Links the rows, within each tree if ids restart. Gives `table` a row for each root of an edge
// list, and warns of what was guessed.
RowLinks find_forest(Scanner& in, const TableHeader& header, KeyColumns keys, TableCells& table);

}  // namespace treepack
