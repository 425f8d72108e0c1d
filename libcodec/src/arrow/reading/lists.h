// Puts the items of lists, which are stored by position, together again.
#pragma once

#include <span>

#include "arrow/array_data.h"
#include "arrow/reading/open_block.h"
#include "arrow/reading/row_choice.h"
#include "treepack/table.h"

namespace treepack {

ArrayData nested_lists(const TableColumn& column, std::span<const Strand* const> strands,
                       OpenBlock& block, const RowChoice& rows);

// For a name whose values are not all of one depth. A list is written as JSON.
ArrayData lists_as_text(const TableColumn& column, std::span<const Strand* const> strands,
                        OpenBlock& block, const RowChoice& rows);

}  // namespace treepack
