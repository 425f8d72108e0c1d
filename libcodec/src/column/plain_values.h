// Format: columns.md, "Values".
// The value codings of indexed blocks: packed, and lookup.
#pragma once

#include <cstdint>
#include <string>

#include "base/bytes.h"
#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

void write_packed(OwnColumn& own_column, const Formula& formula, std::string& out);
// The context must decide the value.
void write_lookup(OwnColumn& own_column, const Context& context, std::string& out);

// These fill in the words and exponents of `column`, the own column. For a column of
// bytes, `strings` is how many distinct ones it has.
void read_packed(ByteReader& in, OwnColumn& own_column, const Formula& formula,
                 std::uint32_t strings, Column& column);
void read_lookup(ByteReader& in, OwnColumn& own_column, const Context& context,
                 std::uint32_t strings, Column& column);

// A decimal's exponent, checked.
std::int16_t to_exponent(std::uint64_t word);

}  // namespace treepack
