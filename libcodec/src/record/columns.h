// Format: records.md, "Columns".
// One column of a record: which rows have a value, if it is nullable, and then those values.
#pragma once

#include <cstdint>

#include "record/bit_fields.h"
#include "record/workspace.h"

namespace treepack::record {

// Leaves out the bytes of `bytes` values, of which there are `value_bytes` at most.
std::uint64_t column_bits_bound(const RecordColumn& column, std::uint32_t nodes,
                                std::uint64_t value_bytes);

// The values alone, of which there must be some.
void put_values(Packer& out, const RecordColumn& column, const void* values, std::size_t count);

// These two use the tree's node count, and its shape only for a sorted column.
void put_column(Packer& out, const RecordColumn& column, const ColumnArray& array,
                const TreeArrays& tree, Workspace& room);
ColumnArray get_column(Unpacker& in, const RecordColumn& column, const Workspace::ColumnRoom& into,
                       const TreeArrays& tree, Workspace& room);

void skip_column(Unpacker& in, const RecordColumn& column, std::size_t nodes);

}  // namespace treepack::record
