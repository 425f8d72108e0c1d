// Gathers the trees of tables into blocks, which end where a BlockGatherer's would, and wherever
// ordered trees meet those with slots.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "arrow/writing/node_rows.h"
#include "arrow/writing/tree_linker.h"
#include "arrow/writing/tree_rows.h"
#include "arrow/writing/value_gatherer.h"
#include "file/stream_writer.h"

namespace treepack::writing {

class BlockCutter {
 public:
  // `trees` may be null.
  BlockCutter(const NodeRows& nodes, const TreeRows* trees, StreamWriter& stream, Budget& budget);

  // `node_rows` are in preorder. The values of the tree itself are in the current row of `trees`.
  void add(const LinkedTree& tree, std::span<const RowRun> node_rows);
  // Ends the block being gathered, if it has any trees.
  void flush();

 private:
  void add_shape(const LinkedTree& tree);

  const TreeRows* trees_;
  StreamWriter& stream_;
  std::vector<ValueGatherer> node_values_;
  std::vector<ValueGatherer> tree_values_;

  // It never falls, so that blocks differ only until the largest slot has been met.
  unsigned arity_;
  // As the latest tree with a child had. One without fits either kind of block.
  bool has_slots_;
  bool block_has_child_ = false;
  Shapes shapes_;
  std::uint64_t size_ = 0;
};

}  // namespace treepack::writing
