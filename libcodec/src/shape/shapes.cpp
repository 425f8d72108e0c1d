#include "shape/shapes.h"

namespace treepack {

ShapeView Shapes::tree(std::uint32_t index) const {
  const std::uint32_t first = tree_starts[index];
  const std::uint32_t count = tree_starts[index + 1] - first;
  ShapeView view{arity, std::span(child_counts).subspan(first, count)};
  if (!slots.empty()) view.slots = std::span(slots).subspan(first, count);
  if (!marks.empty()) view.marks = std::span(marks).subspan(first, count);
  return view;
}

void Shapes::append(const ShapeView& tree) {
  child_counts.insert(child_counts.end(), tree.child_counts.begin(), tree.child_counts.end());
  slots.insert(slots.end(), tree.slots.begin(), tree.slots.end());
  marks.insert(marks.end(), tree.marks.begin(), tree.marks.end());
  end_tree();
}

void Shapes::clear() {
  tree_starts.resize(1);
  child_counts.clear();
  slots.clear();
  marks.clear();
}

}  // namespace treepack
