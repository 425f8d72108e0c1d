// Finds the n-th child of a node in a few steps, however many it has.
#pragma once

#include <cstdint>
#include <vector>

#include "shape/topology.h"

namespace treepack {

// Holds every sixteenth child of the nodes that have more, which is under a byte a node.
class ChildIndex {
 public:
  static constexpr std::uint32_t kStride = 16;

  ChildIndex(const Shapes& shapes, const Topology& topology);

  // `place` must be below the node's number of children. Passes fewer than kStride siblings.
  std::uint32_t child(const Topology& topology, std::uint32_t node, std::uint32_t place) const;

 private:
  struct WideNode {
    std::uint32_t node = 0;
    std::uint32_t first_stop = 0;
  };

  std::vector<WideNode> wide_nodes_;  // In preorder.
  std::vector<std::uint32_t> stops_;  // Of each: children kStride, 2 * kStride, and so on.
};

}  // namespace treepack
