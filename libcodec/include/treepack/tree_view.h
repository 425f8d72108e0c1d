// Walking one stored tree. A navigable block is read in place, a page at a time; any other block is
// decoded first, and then answers the same calls.
//
// Threads may share a TreeView if they may share its source. Copies are cheap, and keep alive what
// they need of their reader.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "treepack/array.h"
#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/table.h"

namespace treepack {

struct TreeViewState;

// Nodes are numbered as in the table of nodes: in preorder, from 0 at the root. Any other number is
// `misuse`. A call that meets a damaged page fails with `corrupt`, and the view stays usable. The
// reader's limits apply to each call.
class TREEPACK_EXPORT TreeView {
 public:
  // Where a step leads nowhere.
  static constexpr std::int32_t kNone = -1;

  static Result<TreeView> open(const TableReader& reader, std::uint64_t tree) noexcept;
  // Another tree of the file. In the same block, nothing is read or decoded again.
  Result<TreeView> other_tree(std::uint64_t tree) const noexcept;
  TreeView(const TreeView&) = default;
  TreeView& operator=(const TreeView&) = default;

  std::int32_t node_count() const noexcept;
  // As `Forest::arity`.
  unsigned arity() const noexcept;

  // The time of these does not grow with a node's depth or its number of children.
  Result<std::int32_t> parent(std::int32_t node) const noexcept;
  Result<std::int32_t> first_child(std::int32_t node) const noexcept;
  Result<std::int32_t> next_sibling(std::int32_t node) const noexcept;
  Result<std::int32_t> previous_sibling(std::int32_t node) const noexcept;
  Result<std::int32_t> depth(std::int32_t node) const noexcept;
  // The node and all below it, which have the numbers that follow its own.
  Result<std::int32_t> subtree_size(std::int32_t node) const noexcept;
  // As `Node::slot`.
  Result<std::int32_t> slot(std::int32_t node) const noexcept;
  // In these two, a node counts as its own ancestor.
  Result<bool> is_ancestor(std::int32_t ancestor, std::int32_t node) const noexcept;
  Result<std::int32_t> common_ancestor(std::int32_t a, std::int32_t b) const noexcept;

  Result<std::vector<std::int32_t>> children(std::int32_t node) const noexcept;
  // The node, its parent, and so on up to the root.
  Result<std::vector<std::int32_t>> lineage(std::int32_t node) const noexcept;

  // A row for each of `nodes`, from a column of values in the table of nodes.
  Result<Array> values(std::string_view name, std::span<const std::int32_t> nodes) const noexcept;
  // One row, from a column of values in the table of trees.
  Result<Array> tree_value(std::string_view name) const noexcept;
  // The nodes, in order, whose value is that text or a number that was spelled so, and is in no
  // list. The default column is `label`, or else `name`, in any letter case. Where a block has no
  // index for the column, the first search makes one.
  Result<std::vector<std::int32_t>> find(std::string_view text,
                                         std::string_view column = {}) const noexcept;
  // One tree, which has the values of this one.
  Result<Forest> subtree(std::int32_t node) const noexcept;

 private:
  friend struct TreeViewState;
  explicit TreeView(std::shared_ptr<const TreeViewState> state) noexcept;

  std::shared_ptr<const TreeViewState> state_;
};

}  // namespace treepack
