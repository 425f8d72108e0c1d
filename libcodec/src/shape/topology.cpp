#include "shape/topology.h"

#include <algorithm>

namespace treepack {

// No branch depends on the shape of a tree whose nodes have few children.
Topology::Topology(const Shapes& shapes) : parents(shapes.node_count()) {
  constexpr std::uint32_t kFew = 4;
  const std::uint32_t nodes = shapes.node_count();
  // At first it is a stack, with the parent of each child that is still to come.
  sizes.resize(std::size_t{nodes} + kFew + 1);
  std::uint32_t* top = sizes.data();
  *top = kNoNode;
  for (std::uint32_t node = 0; node < nodes; ++node) {
    const std::uint32_t children = shapes.child_counts[node];
    parents[node] = *top;
    top -= top != sizes.data() ? 1 : 0;
    std::fill_n(top + 1, kFew, node);
    if (children > kFew) std::fill_n(top + 1, children, node);
    top += children;
  }

  sizes.assign(nodes, 1);
  for (std::uint32_t node = nodes; node-- > 0;) {
    if (parents[node] != kNoNode) sizes[parents[node]] += sizes[node];
  }
}

std::uint32_t tree_of(const Shapes& shapes, std::uint32_t node) {
  const auto& starts = shapes.tree_starts;
  const auto after = std::upper_bound(starts.begin(), starts.end(), node);
  return static_cast<std::uint32_t>(after - starts.begin() - 1);
}

}  // namespace treepack
