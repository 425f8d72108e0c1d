// Format: families.md, "Grammar trees".
// The trees of a family section for a family that the engine codes:
//
//   leaves   their total, if the family is sized by leaves
//   sizes    see write_tree_sizes
//   limit    in mode 2 only: the largest size that is indexed. In mode 0 all are, in mode 1 none.
//   indexes  with no padding between them
//   choices  one arithmetic code for all the larger trees; see choice_coder.h
#pragma once

#include <string>

#include "family/section/block_totals.h"
#include "family/section/family_section.h"

namespace treepack {

ShapeSectionStats write_grammar_trees(const Shapes& shapes, const FamilyChoice& choice,
                                      ShapeCoding coding, unsigned& mode, std::string& out);
// A family that has marks returns them.
Shapes read_grammar_trees(ByteReader& in, const FamilyName& family, unsigned mode,
                          const BlockTotals& totals, Budget& budget, ShapeSectionStats& stats);

}  // namespace treepack
