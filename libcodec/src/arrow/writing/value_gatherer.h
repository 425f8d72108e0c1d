// Turns one column of a table into the columns that a block stores under its name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "arrow/writing/input_table.h"
#include "base/budget.h"
#include "forest/column.h"

namespace treepack::writing {

class ValueGatherer {
 public:
  // For one name in one block.
  static constexpr std::size_t kMostColumns = 32768;

  ValueGatherer(const InputTable& table, std::size_t number, Scope scope, Budget& budget);

  // Gives these rows of the table to those of the block from `first_row` on, which must follow any
  // given before. Returns what they add to the block's size.
  std::uint64_t add(std::span<const RowRun> runs, std::uint32_t first_row);
  // Appends the columns, at least one of which shows the type, and starts another block.
  void move_to(std::vector<Column>& columns);

 private:
  using Path = std::vector<std::uint32_t>;
  using ColumnsByPath = std::map<Path, Column>;

  void start_block();
  void add_plain(const RowRun& run);
  void add_lists(std::span<const Level> levels, std::uint64_t cell);
  void add_innermost_list(const Level& items, CellRange range);
  void note_blank(bool is_empty_list);
  void append(Column& column, const Cells& cells, std::uint64_t cell);
  Column& column_at_path(ColumnsByPath& columns);

  const InputTable& table_;
  std::size_t number_;
  Budget& budget_;
  ColumnHeader header_;
  bool is_binary_;

  ColumnsByPath singles_;
  ColumnsByPath lists_;
  ColumnsByPath blanks_;

  // Of the value in hand.
  std::uint32_t row_ = 0;
  Path path_;
  std::vector<CellRange> open_lists_;  // One for each place in `path_`.
  std::uint64_t size_ = 0;
};

}  // namespace treepack::writing
