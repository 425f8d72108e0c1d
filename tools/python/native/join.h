// One Arrow array from the pieces that several blocks give.
#pragma once

#include <vector>

#include "answers.h"
#include "capsules.h"
#include "treepack/array.h"

namespace treepack::python {

// Copies `pieces`, which all have this type and depth. There may be none.
TypedArray join(std::vector<Array> pieces, CellType type, unsigned list_depth);
TypedArray join(const std::vector<Answers>& pieces, CellType type);

}  // namespace treepack::python
