#include "baselines/plain_split_index.h"

namespace treepack::bench {

PlainSplitIndex::PlainSplitIndex(std::uint32_t most_nodes) : catalan_{1} {
  for (std::uint32_t n = 0; n < most_nodes; ++n) {
    catalan_.push_back(Big(catalan_[n] * (4 * n + 2) / (n + 2)));
  }
}

Big PlainSplitIndex::rank(const LinkedTree& tree) const { return rank_from(tree, 0).index; }

void PlainSplitIndex::unrank(std::uint32_t nodes, const Big& index, LinkedTree& out) const {
  out.clear();
  build(nodes, index, out);
}

// Recursive, as published. It is given only random trees, which are shallow.
// NOLINTNEXTLINE(misc-no-recursion)
PlainSplitIndex::Ranked PlainSplitIndex::rank_from(const LinkedTree& tree,
                                                   std::uint32_t node) const {
  if (node == kNoNode) return {};
  const Ranked left = rank_from(tree, tree[node][0]);
  const Ranked right = rank_from(tree, tree[node][1]);
  const std::uint32_t below = left.nodes + right.nodes;
  Big index = left.index * catalan_[right.nodes] + right.index;
  for (std::uint32_t i = 0; i < left.nodes; ++i) index += catalan_[i] * catalan_[below - i];
  return {below + 1, std::move(index)};
}

// NOLINTNEXTLINE(misc-no-recursion): as above.
std::uint32_t PlainSplitIndex::build(std::uint32_t nodes, Big index, LinkedTree& out) const {
  if (nodes == 0) return kNoNode;
  std::uint32_t on_left = 0;
  for (Big term; (term = catalan_[on_left] * catalan_[nodes - 1 - on_left]) <= index; ++on_left) {
    index -= term;
  }
  const std::uint32_t on_right = nodes - 1 - on_left;
  const auto node = static_cast<std::uint32_t>(out.size());
  out.emplace_back();
  const std::uint32_t left = build(on_left, index / catalan_[on_right], out);
  const std::uint32_t right = build(on_right, index % catalan_[on_right], out);
  out[node] = {left, right};
  return node;
}

}  // namespace treepack::bench
