#include "shape/child_index.h"

#include <algorithm>

namespace treepack {

ChildIndex::ChildIndex(const Shapes& shapes, const Topology& topology) {
  for (std::uint32_t node = 0; node < shapes.node_count(); ++node) {
    const std::uint32_t count = shapes.child_counts[node];
    if (count <= kStride) continue;
    wide_nodes_.push_back({node, static_cast<std::uint32_t>(stops_.size())});
    for (std::uint32_t place = 1, child = node + 1; place < count; ++place) {
      child += topology.sizes[child];
      if (place % kStride == 0) stops_.push_back(child);
    }
  }
}

std::uint32_t ChildIndex::child(const Topology& topology, std::uint32_t node,
                                std::uint32_t place) const {
  std::uint32_t found = node + 1;
  if (place >= kStride) {
    const WideNode& wide = *std::ranges::lower_bound(wide_nodes_, node, {}, &WideNode::node);
    found = stops_[wide.first_stop + place / kStride - 1];
  }
  for (std::uint32_t left = place % kStride; left > 0; --left) found += topology.sizes[found];
  return found;
}

}  // namespace treepack
