// Format: columns.md, "Strings".
// The distinct strings of a column, stored after the numbers that refer to them.
//
//   byte  0: their lengths, and a blob of them all
//         1: a blob of them all, each followed by a zero byte
//         2: flags, operands, their total size, and the text model's code
//         3: the same, with tabled text
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "column/blob.h"
#include "column/block_so_far.h"
#include "tabled/tabled_writer.h"

namespace treepack {

void write_plain_strings(const StringPool& strings, BlobEffort effort, std::string& out);

// Both operands are taken where a string is first used.
struct StringRecipe {
  std::optional<Operand> like;  // A string that it often starts as.
  std::optional<Operand> context;
  bool quotes_templates = false;
};

// `own_column` walks in preorder.
void write_modelled_strings(OwnColumn& own_column, const StringRecipe& recipe, std::string& out);

// The same. Nothing if tabled text cannot hold the strings. Adds to `facts`.
std::optional<std::string> tabled_strings(OwnColumn& own_column, const std::optional<Operand>& like,
                                          TabledFacts& facts);

// For each of a column's distinct strings, the index of its first use.
std::vector<std::uint32_t> find_first_uses(const Column& column);

// Adds what `read_strings` would read of other columns.
void add_needs_of_strings(ByteReader in, std::vector<ColumnNeed>& needs);

// `own_column` walks in preorder, and its words are known.
StringPool read_strings(ByteReader& in, OwnColumn& own_column, std::uint32_t count);

}  // namespace treepack
