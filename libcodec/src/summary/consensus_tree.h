// The tree that has some compatible clades.
#pragma once

#include <cstdint>
#include <vector>

#include "summary/clade_table.h"

namespace treepack {

struct ConsensusNode {
  std::uint32_t clade = 0;
  std::uint32_t parent = kNoNode;
  std::uint32_t child_count = 0;
};

// `clades` must have that of all the taxa, and none of one. The result is in preorder, with
// siblings in the order of their first taxa.
std::vector<ConsensusNode> nest_clades(const CladeTable& table, std::vector<std::uint32_t> clades,
                                       Budget& budget);

}  // namespace treepack
