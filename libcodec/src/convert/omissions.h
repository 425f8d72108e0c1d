// Finds whether a block's text has trees or values that its forest lacks.
#pragma once

#include <string_view>

#include "layout/layout.h"

namespace treepack {

// A warning for whoever converts the block, or nothing.
std::string_view omission_in(const Block& block);

}  // namespace treepack
