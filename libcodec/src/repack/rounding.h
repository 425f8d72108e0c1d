// A column of floats may keep a few numbers whose digits no such float has: it stores the nearest,
// and their text as it was. A new choice of types must not add to those.
#pragma once

#include "forest/column.h"

namespace treepack {

// Both forests must have the same rows, and values that were read from the same text.
bool rounds_more(const ForestData& retyped, const ForestData& original);

}  // namespace treepack
