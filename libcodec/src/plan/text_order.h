// Orders columns of text of which one follows from another, such as a name, its transcription and
// its initial.
#pragma once

#include <cstdint>
#include <vector>

#include "forest/column.h"

namespace treepack {

// Moves each such column to just after its source. There it is cheap, whereas as a hint to its
// source it would repay only a part of its cost.
void postpone_derived_text(const ForestData& forest, std::vector<std::uint32_t>& order);

}  // namespace treepack
