#include "arrow/reading/row_choice.h"

namespace treepack {

RowChoice::RowChoice(const Shapes& shapes, Scope scope, const TreeRange& trees, Budget& budget)
    : scope_(scope), trees_(trees) {
  const auto first_row = [&](std::uint32_t tree) {
    return scope == Scope::node ? shapes.tree_starts[tree] : tree;
  };
  const std::uint32_t rows = first_row(shapes.tree_count());
  if (trees.count == shapes.tree_count() && (trees.step == 1 || trees.count == 1)) {
    size_ = rows;
    return;
  }
  budget.take_memory(rows, sizeof(std::uint32_t));
  places_.assign(rows, kNoValue);
  for (std::uint32_t at = 0; at < trees.count; ++at) {
    const std::uint32_t end = first_row(trees[at] + 1);
    for (std::uint32_t row = first_row(trees[at]); row < end; ++row) places_[row] = size_++;
  }
}

}  // namespace treepack
