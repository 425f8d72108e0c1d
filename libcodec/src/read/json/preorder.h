// Puts the nodes of a binary draft in preorder, where its text had right children first.
#pragma once

#include "layout/draft.h"

namespace treepack {

void put_left_children_first(BlockDraft& draft);

}  // namespace treepack
