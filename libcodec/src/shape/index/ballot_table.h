// Format: shapes.md, "Order 0: preorder".
// The ends of Dyck words, ranked by tables of ballot numbers. Nothing here allocates.
//
// With a ones and b zeros left there are N(a, b) ways to finish a word. The rank of a word is the
// sum, over its ones, of N(a, b - 1): the words that have a zero there instead.
#pragma once

#include <cstdint>

#include "shape/word.h"

namespace treepack {

// The steps that the tables of 64-bit and of 128-bit numbers cover.
inline constexpr unsigned kNarrowSteps = 64;
inline constexpr unsigned kWideSteps = 128;

// The rank of the last `steps` steps of a Dyck word among those with as many ones. The last
// `narrow_steps` of them use the narrow table.
Wide rank_by_table(Wide word, unsigned steps, unsigned narrow_steps);

// Requires 2 * ones <= steps and a rank in range.
Wide unrank_by_table(Wide rank, unsigned steps, unsigned ones, unsigned narrow_steps);

// C(n), for n up to kWideSteps / 2.
Wide small_catalan(unsigned n);

}  // namespace treepack
