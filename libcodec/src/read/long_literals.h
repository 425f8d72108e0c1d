// Much text around the trees, such as an alignment, is smaller in a column than in a template.
#pragma once

#include "layout/draft.h"

namespace treepack {

// Moves long stretches of a complete draft's block template to hidden values of its first node.
void move_long_literals(BlockDraft& draft);

}  // namespace treepack
