// Finds a row's values in a column, with memory in proportion to the column.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "forest/column.h"

namespace treepack {

class RowIndex {
 public:
  // Borrows `column`, whose rows must stay as they are.
  RowIndex(const Column& column, std::uint32_t row_count, Budget& budget);

  // The first value at `row`, or kNoValue. A list's other values follow it.
  std::uint32_t find(std::uint32_t row) const {
    if (full_) return row;
    if (shift_ == 0) return first_[row];
    return search(row);
  }

 private:
  std::uint32_t search(std::uint32_t row) const;

  const Column* column_;
  bool full_;
  // If `shift_` is 0, each row's first value. Else, for each run of 2^shift_ rows, the number of
  // values before it.
  unsigned shift_ = 0;
  std::vector<std::uint32_t> first_;
};

}  // namespace treepack
