#include "forest/row_index.h"

#include <algorithm>
#include <numeric>

#include "base/bits.h"

namespace treepack {

RowIndex::RowIndex(const Column& column, std::uint32_t row_count, Budget& budget)
    : column_(&column), full_(!column.list && column.size() == row_count) {
  // A table for every sparse column would cost rows times columns.
  constexpr std::uint32_t kSparsest = 16;
  if (full_) return;
  if (column.size() < row_count / kSparsest)
    shift_ = bit_length(row_count / (column.size() + 1)) - 1;
  const std::uint32_t entries = (row_count >> shift_) + 2;
  budget.take_memory(entries, sizeof(std::uint32_t));
  first_.assign(entries, shift_ == 0 ? kNoValue : 0);
  if (shift_ == 0) {
    for (std::uint32_t index = column.size(); index-- > 0;) first_[column.rows[index]] = index;
    return;
  }
  for (const std::uint32_t row : column.rows) ++first_[(row >> shift_) + 1];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
}

std::uint32_t RowIndex::search(std::uint32_t row) const {
  const std::uint32_t* const rows = column_->rows.data();
  const std::uint32_t* const end = rows + first_[(row >> shift_) + 1];
  const std::uint32_t* const found = std::lower_bound(rows + first_[row >> shift_], end, row);
  return found != end && *found == row ? static_cast<std::uint32_t>(found - rows) : kNoValue;
}

}  // namespace treepack
