// The baseline: the index of "Serialize a binary tree in minimal space", written plainly on big
// integers.
#pragma once

#include <cstdint>
#include <vector>

#include "linked_tree.h"
#include "shape/index/big.h"

namespace treepack::bench {

class PlainSplitIndex {
 public:
  // Builds the table of Catalan numbers, which the benchmark does not time.
  explicit PlainSplitIndex(std::uint32_t most_nodes);

  Big rank(const LinkedTree& tree) const;
  void unrank(std::uint32_t nodes, const Big& index, LinkedTree& out) const;

 private:
  struct Ranked {
    std::uint32_t nodes = 0;
    Big index;
  };

  Ranked rank_from(const LinkedTree& tree, std::uint32_t node) const;
  std::uint32_t build(std::uint32_t nodes, Big index, LinkedTree& out) const;

  std::vector<Big> catalan_;
};

}  // namespace treepack::bench
