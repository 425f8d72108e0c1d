// The part of a tree that joins some of its leaves.
#pragma once

#include <cstdint>
#include <span>

#include "view/view_state.h"

namespace treepack {

// `leaves` are numbered in the block, and rise. A node with one child left gives way to it, and
// passes on its position and its `length`. Only the leaves and their ancestors are read.
Block pruned_tree(const TreeViewState& tree, std::span<const std::uint32_t> leaves, Budget& budget);

}  // namespace treepack
