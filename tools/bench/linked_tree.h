// A binary tree as a host program would hold it: a left and a right link in each node.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "shape/shapes.h"

namespace treepack::bench {

// The root is node 0, and an absent child is kNoNode.
using LinkedTree = std::vector<std::array<std::uint32_t, 2>>;

// `stack` is scratch space. Both replace what their output held.
void flatten(const LinkedTree& tree, Shapes& out, std::vector<std::uint32_t>& stack);
void link(const ShapeView& tree, LinkedTree& out, std::vector<std::uint32_t>& stack);

}  // namespace treepack::bench
