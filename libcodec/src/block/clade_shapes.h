// Finds out whether the clade model suits a forest, at little cost where it does not.
#pragma once

#include <optional>

#include "block/block_shapes.h"

namespace treepack {

struct CladeShapes {
  CodedShapes coded;
  double time = 0;  // As a Tradeoff has it.
};

// Nothing if the model cannot hold the forest, or is sure not to earn its time.
std::optional<CladeShapes> as_clades(const ForestData& forest, const Tradeoff& tradeoff);

// For the fast level. Nothing unless many large trees hardly differ: the model then asks so little
// that it is about as fast as their indexes, and a small fraction of their size.
std::optional<CodedShapes> as_quick_clades(const ForestData& forest);

}  // namespace treepack
