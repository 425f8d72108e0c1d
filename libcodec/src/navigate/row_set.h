// Format: navigable.md, "Rows".
// Which rows a column's values are at.
#pragma once

#include <cstdint>
#include <vector>

#include "forest/column.h"
#include "navigate/arrays.h"

namespace treepack {

class RowSet {
 public:
  static void write(const Column& column, std::uint32_t row_count, SectionWriter& out);

  RowSet(SectionReader& in, bool is_list, std::uint32_t row_count, std::uint32_t values);

  // Requires row <= the number of rows. Never more than the number of values.
  std::uint32_t values_before(std::uint32_t row) const;
  // Appends the row of each value in the rows from `first` up to `end`, less `first`. Fails unless
  // they are in order and as many as `values_before` says. The memory is the caller's to charge.
  void append_rows(std::uint32_t first, std::uint32_t end, std::vector<std::uint32_t>& rows,
                   Budget& budget) const;

 private:
  enum Form : unsigned { kEveryRow, kBitmap, kListed };
  static constexpr std::uint32_t kChunkRows = 512;
  static constexpr std::uint64_t kChunkWords = 9;

  unsigned form_;
  bool is_list_;
  std::uint32_t row_count_;
  std::uint32_t values_;
  Region bitmap_;
  GroupedArray listed_;
};

}  // namespace treepack
