// Finds a row's values in a column, in constant time unless the column is sparse.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "column/column.h"

namespace treepack {

class RowIndex {
 public:
  // Borrows `column`, whose rows must stay as they are.
  RowIndex(const Column& column, std::uint32_t row_count, Budget& budget);

  // The first value at `row`, or kNoValue. A list's other values follow it.
  std::uint32_t find(std::uint32_t row) const {
    if (full_) return row;
    return first_.empty() ? column_->find(row) : first_[row];
  }

 private:
  const Column* column_;
  bool full_;
  std::vector<std::uint32_t> first_;
};

}  // namespace treepack
