// Puts the nodes of a draft in preorder, where its text had them in another.
#pragma once

#include "layout/draft.h"

namespace treepack {

// For a binary draft whose text had some right children first.
void put_left_children_first(BlockDraft& draft);

// Moves the templates and the values of nodes, and leaves the shapes alone.
void move_node_rows(const std::vector<std::uint32_t>& new_rows, BlockDraft& draft);

}  // namespace treepack
