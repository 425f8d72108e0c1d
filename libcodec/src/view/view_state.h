// What stands behind a public TreeView.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "arrow/reading/tables.h"
#include "treepack/tree_view.h"
#include "view/view_block.h"

namespace treepack {

// Some consecutive nodes, numbered within their block.
struct RowRun {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
};

// The file's name for the column of nodes that users call `name`, or for the labels if it is empty.
std::string column_to_search(const Tables& tables, std::string_view name);

struct TreeViewState {
  static std::shared_ptr<const Tables> tables_of(const TableReader& reader);
  // Uses `likely` if the tree is in it.
  static TreeView open(std::shared_ptr<const Tables> tables, std::uint64_t tree,
                       std::shared_ptr<const ViewBlock> likely);

  TreeViewState(std::shared_ptr<const Tables> of_file, std::shared_ptr<const ViewBlock> holder,
                std::uint32_t tree_in_block);

  // Fails with `misuse` unless the tree has the node.
  std::uint32_t in_block(std::int32_t node) const {
    if (static_cast<std::uint32_t>(node) >= size) fail(ErrorKind::misuse, "there is no such node");
    return root + static_cast<std::uint32_t>(node);
  }
  Parentheses::Place find(std::int32_t node) const { return block->shapes().find(in_block(node)); }
  // Whatever the file says, no answer lies outside the tree.
  std::int32_t in_tree(std::uint32_t node) const {
    require(node - root < size, "a tree is not where its block says");
    return static_cast<std::int32_t>(node - root);
  }
  // One tree of that shape and those nodes, with this tree's values and every column that has a
  // name.
  Block copy_nodes(Shapes shape, std::span<const RowRun> nodes, Budget& budget) const;
  Block copy_subtree(Parentheses::Place top, Budget& budget) const;

  std::shared_ptr<const Tables> tables;
  std::shared_ptr<const ViewBlock> block;
  std::uint32_t tree = 0;  // These two are numbered within the block.
  std::uint32_t root = 0;
  std::uint32_t size = 0;
};

}  // namespace treepack
