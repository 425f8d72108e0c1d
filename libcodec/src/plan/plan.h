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
  // Whether bytes are traded for decoding time, as at the default level.
  bool balances() const { return modelled && !best && may_table; }

  bool modelled = false;
  bool best = false;  // Size is all that counts, and the search may be long.
  bool may_table = false;
  // These decide which other columns a row has.
  std::uint32_t node_key_column = kNoColumn;
  std::uint32_t tree_key_column = kNoColumn;
  // The column whose numbers are ShapeExtras::leaf_labels.
  std::uint32_t leaf_label_column = kNoColumn;
  // The block's templates, which strings may quote.
  std::string_view known_text;
  // These two are for the Tradeoff: as its constructor takes it, and what the shapes and head take.
  std::uint64_t input_size = 0;
  std::size_t other_bytes = 0;
  unsigned threads = 1;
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
