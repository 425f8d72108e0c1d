#include "read/json/child_positions.h"

#include <algorithm>
#include <utility>

namespace treepack {

void ChildPositions::apply(Shapes& shapes, bool bare_leaves) {
  std::vector<Node> nodes = std::exchange(nodes_, {});
  nodes.resize(shapes.node_count());
  if (nodes.empty()) return;
  const unsigned arity = bare_leaves ? kBinary : nodes[0].places;
  const auto fits = [&](const Node& node) {
    return node.index < arity && (node.places == arity || (bare_leaves && node.places == 0));
  };
  if (arity > kMaxArity || !std::all_of(nodes.begin(), nodes.end(), fits)) return;
  shapes.arity = arity;
  for (const Node& node : nodes) shapes.slots.push_back(static_cast<std::uint8_t>(node.index));
}

}  // namespace treepack
