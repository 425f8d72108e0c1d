// The links between the nodes of a Shapes, for walking in any direction.
#pragma once

#include <cstdint>
#include <vector>

#include "shape/shapes.h"

namespace treepack {

// A step that leads nowhere gives kNoNode.
struct Topology {
  static constexpr std::uint64_t kBytesPerNode = 8;

  explicit Topology(const Shapes& shapes);

  std::uint32_t first_child(std::uint32_t node) const {
    return sizes[node] > 1 ? node + 1 : kNoNode;
  }
  std::uint32_t next_sibling(std::uint32_t node) const {
    const std::uint32_t next = node + sizes[node];
    const bool same_parent = next < parents.size() && parents[next] == parents[node];
    return same_parent && parents[node] != kNoNode ? next : kNoNode;
  }

  std::vector<std::uint32_t> parents;
  std::vector<std::uint32_t> sizes;  // Of each node's subtree, itself included.
};

// The tree that `node` is in, by binary search.
std::uint32_t tree_of(const Shapes& shapes, std::uint32_t node);

}  // namespace treepack
