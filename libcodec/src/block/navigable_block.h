// Format: navigable.md, "The payload".
// Writing a block that can be read in place, and saying where its bytes went.
#pragma once

#include <string>

#include "block/block.h"
#include "block/head.h"

namespace treepack {

std::string encode_navigable_block(const Block& block);

// Fills in all that `describe_block` does after the shapes and the text.
void describe_navigable_block(const StoredBlock& stored, const Head& head, BlockReport& report);

}  // namespace treepack
