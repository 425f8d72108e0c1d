// The encoder's side of columns: in what order to code them, and how. Nothing in this folder is
// part of the format.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "column/features.h"
#include "forest/column.h"

namespace treepack {

struct ColumnHints {
  bool modelled = false;
  bool best = false;  // Size is all that counts, and the search may be long.
  // These decide which other columns a row has.
  std::uint32_t node_key_column = kNoColumn;
  std::uint32_t tree_key_column = kNoColumn;
  // The column whose numbers are ShapeExtras::leaf_labels.
  std::uint32_t leaf_label_column = kNoColumn;
  // The block's templates, which strings may quote.
  std::string_view known_text;
};

struct CodedColumn {
  std::uint32_t number = 0;
  std::string section;
  // For a modelled column of few strings, the same with those uncompressed; else empty. In the
  // block's head they can draw on the strings of other columns.
  std::string open_section;
};

// In the order in which they must be decoded.
std::vector<CodedColumn> code_columns(const ForestData& forest, const ShapeExtras& extras,
                                      const ColumnHints& hints);

}  // namespace treepack
