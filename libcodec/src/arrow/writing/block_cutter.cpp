#include "arrow/writing/block_cutter.h"

#include <algorithm>
#include <utility>

#include "file/block_gatherer.h"

namespace treepack::writing {
namespace {

std::vector<ValueGatherer> gatherers_of(const InputTable& table, Scope scope, Budget& budget) {
  std::vector<ValueGatherer> gatherers;
  gatherers.reserve(table.columns().size());
  for (std::size_t number = 0; number < table.columns().size(); ++number) {
    if (!table.columns()[number].is_key) gatherers.emplace_back(table, number, scope, budget);
  }
  return gatherers;
}

}  // namespace

BlockCutter::BlockCutter(const NodeRows& nodes, const TreeRows* trees, StreamWriter& stream,
                         Budget& budget)
    : trees_(trees),
      stream_(stream),
      node_values_(gatherers_of(nodes.table(), Scope::node, budget)),
      arity_(nodes.table().stated_arity().value_or(kBinary)),
      has_slots_(nodes.has_slots()) {
  if (trees != nullptr) tree_values_ = gatherers_of(trees->table(), Scope::tree, budget);
}

void BlockCutter::add(const LinkedTree& tree, std::span<const RowRun> node_rows) {
  if (shapes_.node_count() + tree.rows.size() > kMaxNodes) flush();
  if (tree.rows.size() > 1) {
    if (block_has_child_ && has_slots_ == tree.slots.empty()) flush();
    has_slots_ = !tree.slots.empty();
    block_has_child_ = true;
  }
  for (ValueGatherer& values : node_values_) size_ += values.add(node_rows, shapes_.node_count());
  for (ValueGatherer& values : tree_values_) {
    const RowRun row = trees_->row();
    size_ += values.add({&row, 1}, shapes_.tree_count());
  }
  add_shape(tree);
  if (size_ >= std::min(stream_.options().block_size, kLargestBlock)) flush();
}

void BlockCutter::add_shape(const LinkedTree& tree) {
  if (!tree.slots.empty()) {
    arity_ = std::max(arity_, std::ranges::max(tree.slots) + 1U);
    // Lone roots may have come first.
    shapes_.slots.resize(shapes_.node_count());
    shapes_.slots.insert(shapes_.slots.end(), tree.slots.begin(), tree.slots.end());
  }
  shapes_.child_counts.insert(shapes_.child_counts.end(), tree.child_counts.begin(),
                              tree.child_counts.end());
  shapes_.end_tree();
  size_ += kBytesPerTree + kBytesPerNode * tree.rows.size();
}

void BlockCutter::flush() {
  if (shapes_.tree_count() == 0) return;
  if (has_slots_) {
    shapes_.arity = arity_;
    shapes_.slots.resize(shapes_.node_count());
  }
  ForestData block{std::exchange(shapes_, {})};
  for (ValueGatherer& values : node_values_) values.move_to(block.columns);
  for (ValueGatherer& values : tree_values_) values.move_to(block.columns);
  size_ = 0;
  block_has_child_ = false;
  stream_.write(std::move(block));
}

}  // namespace treepack::writing
