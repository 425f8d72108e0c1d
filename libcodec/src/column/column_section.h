// Format: columns.md, "Columns".
// All of one column but its header and the number of its values:
//
//   recipe  presence  spellings  [distinct strings: varint]  values  [strings]
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

struct CodedValues {
  Recipe recipe;
  std::string bytes;
};

CodedValues code_values(OwnColumn& own_column, Recipe recipe);

// `presence` is from write_presence, and `strings` is empty unless the column is of bytes.
std::string assemble_column(const Column& column, std::string_view presence,
                            const CodedValues& values, std::string_view strings);

// Fills in `column`, which has its header and is that number in the block.
void read_column(std::string_view section, BlockSoFar& so_far, std::uint32_t number,
                 std::uint32_t count, Column& column);

}  // namespace treepack
