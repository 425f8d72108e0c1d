#include "arrow/writing/node_rows.h"

#include <algorithm>
#include <utility>

#include "shape/shapes.h"

namespace treepack::writing {

NodeRows::NodeRows(ImportedStream& stream, Budget& budget)
    : table_(stream),
      budget_(budget),
      tree_column_(table_.take_key("tree")),
      node_column_(table_.take_key("node")),
      parent_column_(table_.take_key("parent")),
      slot_column_(table_.take_optional_key("slot")) {}

bool NodeRows::next_tree() {
  if (batches_.size() > 1) batches_.erase(batches_.begin(), batches_.end() - 1);
  keys_.nodes.clear();
  keys_.parents.clear();
  keys_.slots.clear();
  while (next_piece_ < pieces_.size() || read_batch()) {
    const Piece& piece = pieces_[next_piece_];
    if (keys_.nodes.empty()) {
      keys_.tree = piece.tree;
      keys_.first_row = piece.begin;
    }
    if (piece.tree != keys_.tree) break;
    ++next_piece_;
    if (piece.end - keys_.first_row > kMaxNodes) {
      fail(ErrorKind::over_limit, "tree " + piece.tree.text() + " has too many nodes");
    }
    const RowRun rows{batches_.back().get(), piece.begin, piece.end};
    read_keys(rows, node_column_, keys_.nodes);
    read_keys(rows, parent_column_, keys_.parents);
    if (slot_column_) read_keys(rows, *slot_column_, keys_.slots);
  }
  return !keys_.nodes.empty();
}

// The whole batch is cut into trees at once, so that rows which are merely unsorted are reported as
// that, and not as a piece of a tree that lacks a parent.
bool NodeRows::read_batch() {
  std::shared_ptr<const InputBatch> batch = table_.next_batch();
  if (!batch) return false;
  const Key continued = pieces_.empty() ? Key{} : pieces_.back().tree;
  pieces_.clear();
  next_piece_ = 0;
  const Level& trees = batch->columns[tree_column_][0];
  std::uint64_t row = batch->first_row;
  table_.read_cells({batch.get(), row, batch->end_row}, tree_column_, [&](std::uint64_t cell) {
    budget_.take_work(1);
    const Key tree = key_at(trees, cell);
    if (pieces_.empty() || tree != pieces_.back().tree) {
      if (tree.is_null()) fail(ErrorKind::misuse, "the tree is null");
      if (!(pieces_.empty() && tree == continued) && !trees_seen_.insert(tree)) {
        fail(ErrorKind::misuse,
             "tree " + tree.text() + " comes back after another; sort the table by tree");
      }
      pieces_.push_back({tree, row});
    }
    pieces_.back().end = ++row;
  });
  batches_.push_back(std::move(batch));
  return true;
}

void NodeRows::read_keys(const RowRun& rows, std::size_t column, std::vector<Key>& keys) {
  const std::size_t size = keys.size() + (rows.end - rows.begin);
  if (size > keys.capacity()) keys.reserve(std::max(size, 2 * keys.size()));
  const Level& cells = rows.batch->columns[column][0];
  table_.read_cells(rows, column, [&](std::uint64_t cell) {
    budget_.take_work(2);
    keys.push_back(key_at(cells, cell));
  });
}

std::span<const RowRun> NodeRows::runs_of(std::span<const std::uint32_t> order) {
  runs_.clear();
  for (const std::uint32_t place : order) {
    const std::uint64_t row = keys_.first_row + place;
    if (runs_.empty() || row != runs_.back().end || row == runs_.back().batch->end_row) {
      const auto batch = std::ranges::upper_bound(batches_, row, {}, &InputBatch::end_row);
      runs_.push_back({batch->get(), row});
    }
    runs_.back().end = row + 1;
  }
  return runs_;
}

}  // namespace treepack::writing
