#include "column/row_index.h"

namespace treepack {

RowIndex::RowIndex(const Column& column, std::uint32_t row_count, Budget& budget)
    : column_(&column), full_(!column.list && column.size() == row_count) {
  // A table for every sparse column would cost rows times columns.
  constexpr std::uint32_t kSparsest = 16;
  if (full_ || column.size() < row_count / kSparsest) return;
  budget.take_memory(row_count, sizeof(std::uint32_t));
  first_.assign(row_count, kNoValue);
  for (std::uint32_t index = column.size(); index-- > 0;) first_[column.rows[index]] = index;
}

}  // namespace treepack
