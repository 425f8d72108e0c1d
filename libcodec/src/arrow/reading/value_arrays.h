// Makes one array of all the columns that hold a name's values.
#pragma once

#include "arrow/reading/open_block.h"
#include "arrow/reading/row_choice.h"
#include "treepack/table.h"

namespace treepack {

// `column` must have a stored name.
Array value_array(const TableColumn& column, OpenBlock& block, const RowChoice& rows);

}  // namespace treepack
