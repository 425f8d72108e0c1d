// Finds columns that say nothing new: each value follows from something that is known already.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

// The context with the fewest keys that decides the column's values, if it has few enough to pay.
// `others` are the ready columns to try, besides the shape's features. In haste, a context whose
// first keys are mostly new is given up.
std::optional<Context> find_lookup(OwnColumn& own_column, std::span<const std::uint32_t> others,
                                   bool in_haste);

}  // namespace treepack
