// Gives a joined block the columns that packing its text would have: each piece chose the types and
// spellings that suited it alone, and together those cost bytes and spread one name over columns.
#pragma once

#include <optional>

#include "repack/joined_block.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

// Nothing if the result would not give the same text and values, or would take more than the limits
// to make.
std::optional<Block> retyped(const JoinedBlock::Finished& joined, const WriteOptions& options,
                             const Limits& limits);

}  // namespace treepack
