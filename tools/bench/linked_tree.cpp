#include "linked_tree.h"

namespace treepack::bench {

void flatten(const LinkedTree& tree, Shapes& out, std::vector<std::uint32_t>& stack) {
  const auto nodes = static_cast<std::uint32_t>(tree.size());
  out.tree_starts = {0, nodes};
  out.child_counts.resize(nodes);
  out.slots.resize(nodes + 1);
  stack.resize(nodes + 3);
  const auto* links = tree.data();
  std::uint32_t* waiting = stack.data() + 1;  // Right children; no branch depends on the shape.
  std::uint32_t* child_counts = out.child_counts.data();
  std::uint8_t* slots = out.slots.data();
  slots[0] = 0;
  for (std::uint32_t visited = 0, node = 0; visited < nodes; ++visited) {
    const auto [left, right] = links[node];
    const std::uint32_t has_left = left != kNoNode ? 1 : 0;
    const std::uint32_t has_right = right != kNoNode ? 1 : 0;
    const std::uint32_t children = has_left + has_right;
    // An absent link is all ones, so `&` picks the first of the three that is there.
    node = left & (right | (0 - has_left)) & (*waiting | (0 - (has_left | has_right)));
    waiting[1] = right;
    waiting += std::ptrdiff_t{children} - 1;
    child_counts[visited] = children;
    slots[visited + 1] = static_cast<std::uint8_t>(1 - has_left);
  }
  out.slots.pop_back();
}

void link(const ShapeView& tree, LinkedTree& out, std::vector<std::uint32_t>& stack) {
  const std::uint32_t nodes = tree.node_count();
  out.assign(nodes, {kNoNode, kNoNode});
  stack.resize(nodes + 3);
  std::uint32_t* parent = stack.data() + 1;
  for (std::uint32_t node = 0; node < nodes; ++node) {
    if (node > 0) out[*parent][tree.slots[node]] = node;
    parent[0] = parent[1] = node;
    parent += std::ptrdiff_t{tree.child_counts[node]} - 1;
  }
}

}  // namespace treepack::bench
