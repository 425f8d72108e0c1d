// Format: columns.md, "Presence".
// Which rows of a column have values. The number of values is stored elsewhere.
//
//   byte  1-15: a value at each leaf (1), inner node (2), lone root (4), other root (8); for a
//               column of trees only 15, every tree
//         16:   the rows of another column
//         17:   the rows at which a key column has one of some keys
//         18:   the gaps between the values' rows
//         19:   the number of values in each row
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "column/block_so_far.h"

namespace treepack {

// `key_column` may be kNoColumn. It and `recent`, the columns to compare with, must be ready.
void write_presence(BlockSoFar& so_far, const Column& column, std::uint32_t key_column,
                    std::span<const std::uint32_t> recent, std::string& out);

// Adds what `read_presence` would read of other columns.
void add_needs_of_presence(ByteReader in, std::vector<ColumnNeed>& needs);

// The memory of the result is the caller's to charge.
std::vector<std::uint32_t> read_presence(ByteReader& in, BlockSoFar& so_far,
                                         const ColumnHeader& column, std::uint32_t count);

}  // namespace treepack
