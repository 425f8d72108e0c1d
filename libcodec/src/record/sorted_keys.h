// Format: records.md, "Sorted columns".
// The keys of a binary search tree, as gaps in in-order under a Rice code:
//
//   first key   code   each gap's low (code - 1) bits   each gap's high part, in unary
//
// A lone key has no code, and code 0 says that all the keys are equal.
#pragma once

#include <cstdint>

#include "record/bit_fields.h"
#include "record/workspace.h"

namespace treepack::record {

// All require at least one node, and those that take a tree require its shape to be checked.
std::uint64_t sorted_bits_bound(const RecordColumn& column, std::uint64_t nodes);
void put_sorted(Packer& out, const RecordColumn& column, const void* keys, const TreeArrays& tree,
                Workspace& room);
void get_sorted(Unpacker& in, const RecordColumn& column, void* keys, const TreeArrays& tree,
                Workspace& room);
void skip_sorted(Unpacker& in, const RecordColumn& column, std::size_t nodes);

}  // namespace treepack::record
