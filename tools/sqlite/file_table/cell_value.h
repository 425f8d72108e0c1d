// A cell of an array, as a value of SQL.
#pragma once

#include <cstddef>

#include "sql_value.h"
#include "treepack/array.h"

namespace treepack::sqlite {

// Makes it the call's result. A list is JSON text, and an integer beyond int64 is its digits.
void give_cell(const Array& cells, std::size_t row, sqlite3_context* call);

}  // namespace treepack::sqlite
