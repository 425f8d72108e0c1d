#include "summary/consensus_tree.h"

#include <algorithm>
#include <utility>

namespace treepack {
namespace {

// Builds from the leaves up. Nodes are numbered as they are made, so the taxa come first.
class Nester {
 public:
  Nester(const CladeTable& table, Budget& budget)
      : table_(table), budget_(budget), node_of_(table.size(), kNoNode) {
    for (std::uint32_t taxon = 0; taxon < table.taxon_count(); ++taxon) add_node(taxon);
  }

  // Any smaller clade must have been added.
  void add(std::uint32_t clade) {
    const std::uint32_t node = add_node(clade);
    // The tree that it was first met in leads to its leaves, or sooner to clades that were added.
    const std::span<const std::uint32_t> parts = table_.children(clade);
    for (std::vector<std::uint32_t> waiting(parts.begin(), parts.end()); !waiting.empty();) {
      budget_.take_work(8);
      const std::uint32_t part = waiting.back();
      waiting.pop_back();
      if (node_of_[part] == kNoNode) {
        for (const std::uint32_t child : table_.children(part)) waiting.push_back(child);
      } else if (const std::uint32_t top = top_of(node_of_[part]); top != node) {
        nodes_[top].above = node;
        nodes_[node].children.push_back(top);
        nodes_[node].first_taxon = std::min(nodes_[node].first_taxon, nodes_[top].first_taxon);
      }
    }
    std::ranges::sort(nodes_[node].children, std::greater(),
                      [&](std::uint32_t child) { return nodes_[child].first_taxon; });
  }

  std::vector<ConsensusNode> in_preorder() const {
    std::vector<ConsensusNode> tree;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> waiting{{nodes_.size() - 1, kNoNode}};
    while (!waiting.empty()) {
      const auto [node, parent] = waiting.back();
      waiting.pop_back();
      for (const std::uint32_t child : nodes_[node].children)
        waiting.emplace_back(child, tree.size());
      tree.push_back(
          {nodes_[node].clade, parent, static_cast<std::uint32_t>(nodes_[node].children.size())});
    }
    return tree;
  }

 private:
  struct Nested {
    std::uint32_t clade;
    std::uint32_t first_taxon;
    std::uint32_t above;                    // Some ancestor, or itself if it has none yet.
    std::vector<std::uint32_t> children{};  // The last first.
  };

  std::uint32_t add_node(std::uint32_t clade) {
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({clade, clade, node});
    return node_of_[clade] = node;
  }

  std::uint32_t top_of(std::uint32_t node) {
    while (nodes_[node].above != node) {
      nodes_[node].above = nodes_[nodes_[node].above].above;
      node = nodes_[node].above;
    }
    return node;
  }

  const CladeTable& table_;
  Budget& budget_;
  std::vector<std::uint32_t> node_of_;  // By clade.
  std::vector<Nested> nodes_;
};

}  // namespace

std::vector<ConsensusNode> nest_clades(const CladeTable& table, std::vector<std::uint32_t> clades,
                                       Budget& budget) {
  constexpr std::uint64_t kBytesPerNode = 160;
  const ScopedMemory by_clade(budget, table.size(), sizeof(std::uint32_t));
  const ScopedMemory by_node(budget, table.taxon_count() + clades.size(), kBytesPerNode);
  std::ranges::sort(clades, {},
                    [&](std::uint32_t clade) { return std::pair(table[clade].leaves, clade); });
  Nester nester(table, budget);
  for (const std::uint32_t clade : clades) nester.add(clade);
  return nester.in_preorder();
}

}  // namespace treepack
