// Format: families.md, "Full trees".
// The trees of a family section for `full`:
//
//   parities   in mode 2 only: a bit for each tree, 1 if its node count is even. In mode 0 every
//              count is odd, and in mode 1 even.
//   skeletons  a shape section of binary trees
#pragma once

#include <string>

#include "family/section/block_totals.h"
#include "shape/shape_section.h"

namespace treepack {

ShapeSectionStats write_full_trees(const Shapes& shapes, ShapeCoding coding, Order order,
                                   unsigned& mode, std::string& out);
Shapes read_full_trees(ByteReader& in, unsigned mode, const BlockTotals& totals, Budget& budget,
                       ShapeSectionStats& stats);

}  // namespace treepack
