#include "shape/topology.h"

#include <algorithm>

namespace treepack {

Topology::Topology(const Shapes& shapes)
    : parents(shapes.node_count(), kNoNode), sizes(shapes.node_count()) {
  // Backwards, so that each child's size is known before it is stepped over.
  for (std::uint32_t node = shapes.node_count(); node-- > 0;) {
    std::uint32_t child = node + 1;
    for (std::uint32_t left = shapes.child_counts[node]; left > 0; --left) {
      parents[child] = node;
      child += sizes[child];
    }
    sizes[node] = child - node;
  }
}

std::uint32_t tree_of(const Shapes& shapes, std::uint32_t node) {
  const auto& starts = shapes.tree_starts;
  const auto after = std::upper_bound(starts.begin(), starts.end(), node);
  return static_cast<std::uint32_t>(after - starts.begin() - 1);
}

}  // namespace treepack
