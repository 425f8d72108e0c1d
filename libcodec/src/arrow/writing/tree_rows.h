// The table of trees, a row at a time, in step with the table of nodes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "arrow/writing/input_table.h"
#include "arrow/writing/keys.h"
#include "arrow/writing/node_rows.h"

namespace treepack::writing {

class TreeRows {
 public:
  explicit TreeRows(ImportedStream& stream);

  const InputTable& table() const { return table_; }

  // False at the end. What follows is about the row that this moved to.
  bool next_row();
  RowRun row() const { return {batch_.get(), next_row_ - 1, next_row_}; }
  Key tree() const { return tree_; }
  // Fails if the row has another count of nodes. `upcoming` is the next tree that the table of
  // nodes has, if any; unless that is the row's, the row is of an empty tree.
  void check_count(const TreeKeys* upcoming) const;

 private:
  Key key_in(std::size_t column) const;

  InputTable table_;
  std::size_t tree_column_;
  std::optional<std::size_t> count_column_;

  std::shared_ptr<const InputBatch> batch_;
  std::uint64_t next_row_ = 0;
  Key tree_;
  KeySet trees_seen_;
};

}  // namespace treepack::writing
