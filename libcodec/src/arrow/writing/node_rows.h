// The table of nodes, a tree at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "arrow/writing/input_table.h"
#include "arrow/writing/keys.h"
#include "base/budget.h"

namespace treepack::writing {

// The keys of one tree's rows, in the table's order.
struct TreeKeys {
  Key tree;
  std::uint64_t first_row = 0;
  std::vector<Key> nodes;
  std::vector<Key> parents;
  std::vector<Key> slots;  // Empty if the table has none.
};

// It holds on to the batches that the current tree has rows in.
class NodeRows {
 public:
  NodeRows(ImportedStream& stream, Budget& budget);

  const InputTable& table() const { return table_; }
  bool has_slots() const { return slot_column_.has_value(); }

  // False at the end. What follows is about the tree that this moved to.
  bool next_tree();
  const TreeKeys& keys() const { return keys_; }
  // Its rows in this order, which counts from its first. Valid until the next call.
  std::span<const RowRun> runs_of(std::span<const std::uint32_t> order);

 private:
  // The rows of one tree in the latest batch.
  struct Piece {
    Key tree;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };

  bool read_batch();
  void read_keys(const RowRun& rows, std::size_t column, std::vector<Key>& keys);

  InputTable table_;
  Budget& budget_;
  std::size_t tree_column_;
  std::size_t node_column_;
  std::size_t parent_column_;
  std::optional<std::size_t> slot_column_;

  std::vector<std::shared_ptr<const InputBatch>> batches_;
  std::vector<Piece> pieces_;
  std::size_t next_piece_ = 0;
  KeySet trees_seen_;
  TreeKeys keys_;
  std::vector<RowRun> runs_;
};

}  // namespace treepack::writing
