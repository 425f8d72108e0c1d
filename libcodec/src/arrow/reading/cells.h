// Puts stored values, of whatever types, into an array of one type that is not of lists.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "arrow/array_data.h"
#include "arrow/reading/open_block.h"
#include "treepack/table.h"

namespace treepack {

// A column, and the row of the array that each of its values goes to, or kNoValue. No two values go
// to one row.
struct Placement {
  const Column* column = nullptr;
  std::span<const std::uint32_t> places;
};

// The depth of the lists that the column's values are items of.
inline std::size_t list_depth_of(const ColumnHeader& column) {
  return column.path.size() + (column.list ? 1 : 0);
}

// For a schema that was not made from this file.
[[noreturn]] void fail_to_fit(const TableColumn& column);

// Has the type of `column`, whatever its depth.
ArrayData place_cells(const TableColumn& column, std::uint32_t size,
                      std::span<const Placement> placements, OpenBlock& block);

}  // namespace treepack
