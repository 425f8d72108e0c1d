// Chooses the parts of a tree that a drawing of bounded size shows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"

namespace treepack::svg {

inline constexpr std::uint32_t kMostRows = 150;

// Nodes are numbered in preorder from their tree's root.
struct Part {
  enum class Kind {
    inner,  // A node whose children are parts. Each of the other kinds takes a row.
    leaf,
    clade,     // A node, folded with all that is under it.
    siblings,  // The smaller children of a node that has too many, folded together.
  };

  bool is_folded() const { return kind == Kind::clade || kind == Kind::siblings; }

  Kind kind = Kind::leaf;
  std::uint32_t node = 0;    // Of siblings, the first.
  std::uint32_t parent = 0;  // A place among the parts. The root's is its own.
  std::uint32_t leaves = 0;
  std::uint32_t farthest_leaf = 0;  // Unless it is `inner`: the first at the greatest depth.
  std::uint32_t skipped = 0;        // Nodes of one child that are left out between it and `parent`.
};

// The parts in preorder, with every leaf in exactly one of at most kMostRows rows. The clades with
// the most leaves are opened first. Both spans have an entry for each node, and are not empty.
std::vector<Part> fold_tree(std::span<const std::uint32_t> child_counts,
                            std::span<const double> depths, Budget& budget);

}  // namespace treepack::svg
