// The columns that follow from the shapes, such as `parent`.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "arrow/reading/row_choice.h"
#include "treepack/table.h"

namespace treepack {

// Those that a table always starts with.
std::vector<TableColumn> first_columns(Scope table, unsigned arity);
// Of all that a table can have. No column of values is given one of these.
std::vector<std::string_view> shape_column_names(Scope table);
std::optional<TableColumn> find_shape_column(Scope table, std::string_view name);

// `name` must be one of the table's.
Array shape_array(std::string_view name, const Shapes& shapes, const RowChoice& rows,
                  Budget& budget);

}  // namespace treepack
