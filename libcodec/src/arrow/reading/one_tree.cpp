#include "arrow/reading/one_tree.h"

#include "forest/forest_state.h"

namespace treepack {

Block copy_tree(const Block& block, std::uint32_t tree, std::span<const std::uint32_t> columns,
                Budget& budget) {
  const Shapes& shapes = block.forest.shapes;
  Block copy;
  copy.layout = traits_only(block.layout);
  copy.forest = empty_like(block.forest);
  copy.forest.shapes.append(shapes.tree(tree));
  for (const std::uint32_t number : columns) {
    const Column& column = block.forest.columns[number];
    const bool of_nodes = column.scope == Scope::node;
    copy.forest.columns[number].append_rows(column, of_nodes ? shapes.tree_starts[tree] : tree,
                                            of_nodes ? shapes.tree_starts[tree + 1] : tree + 1, 0,
                                            budget);
  }
  return copy;
}

}  // namespace treepack
