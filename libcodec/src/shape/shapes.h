// The shapes of a forest, flat and in preorder. Nodes are numbered from 0 across all the trees.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "treepack/forest.h"

namespace treepack {

inline constexpr std::uint32_t kNoNode = UINT32_MAX;
// The most nodes, or trees, in one Shapes.
inline constexpr std::uint32_t kMaxNodes = INT32_MAX;

// One tree of a Shapes. A tree of any arity may be empty.
struct ShapeView {
  unsigned arity = kOrdered;
  std::span<const std::uint32_t> child_counts;
  std::span<const std::uint8_t> slots;
  std::span<const std::uint8_t> marks;

  std::uint32_t node_count() const { return static_cast<std::uint32_t>(child_counts.size()); }
};

struct Shapes {
  unsigned arity = kOrdered;
  // The first node of each tree, then the number of nodes.
  std::vector<std::uint32_t> tree_starts{0};
  // The children that each node has; an empty position is not a child.
  std::vector<std::uint32_t> child_counts;
  // Each node's position under its parent (0 is left; 0 for a root). Empty if ordered.
  std::vector<std::uint8_t> slots;
  // A bit a node that a family stores with the shape (1 is red). Empty if there is none.
  std::vector<std::uint8_t> marks;

  std::uint32_t tree_count() const { return static_cast<std::uint32_t>(tree_starts.size() - 1); }
  std::uint32_t node_count() const { return static_cast<std::uint32_t>(child_counts.size()); }
  ShapeView tree(std::uint32_t index) const;

  // Makes a tree of the nodes appended since the last one ended.
  void end_tree() { tree_starts.push_back(node_count()); }
  void append(const ShapeView& tree);
  // Drops every tree, and keeps the arity and the capacity.
  void clear();

  bool operator==(const Shapes&) const = default;
};

}  // namespace treepack
