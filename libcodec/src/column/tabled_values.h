// Format: tabled.md, "Tabled values".
// The value coding that is quick to read. A value with a prediction is coded as its distance from
// that; any other by its place in a list of earlier values, or in full.
//
//   tabled sequence  residuals   if there is a formula
//   tabled sequence  places      for each kind of list
//   tabled sequence  literals    unless the values are strings
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "column/block_so_far.h"
#include "column/recipe.h"
#include "tabled/tabled_writer.h"

namespace treepack {

// The contexts that have a list for each key; after those comes the one list of the whole column.
inline std::span<const Context> listed_contexts(const Recipe& recipe) {
  const bool has_lists = recipe.repeats != Repeats::none && !recipe.contexts.empty();
  return std::span(recipe.contexts).first(has_lists ? recipe.contexts.size() - 1 : 0);
}

// `ids` has a number below the count for each value, the same for equal values. Nothing if it is
// the same for two that differ, or if the numbers are too scattered. Adds to `facts`.
std::optional<std::string> encode_tabled(OwnColumn& own_column, const Recipe& recipe,
                                         std::span<const std::uint32_t> ids, TabledFacts& facts);

// As `decode_modelled`.
void decode_tabled(ByteReader& in, OwnColumn& own_column, const Recipe& recipe, Column& column);

}  // namespace treepack
