// Format: layout.md, "Layout".
// What turns a block's forest back into the very bytes it was read from.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "base/string_pool.h"
#include "forest/column.h"

namespace treepack {

// Where the text came from. It is only reported: no decoding depends on it.
enum class Dialect : std::uint8_t {
  none,
  newick,
  nexus,
  json,
  shape,
  brackets,
  csv,
  lightgbm,
  xgboost,
  xgboost_dump,
  json_tree,
  json_rows,
  jplace,
  lightgbm_dump,
  conllu,
  sexp,
  xml,
  phyloxml,
  nexml,
};

// "unknown" for a dialect of a later version.
std::string_view dialect_name(Dialect dialect);

// Templates spell bytes; UTF-16 is made from those, as UTF-8, afterwards.
enum class TextEncoding : std::uint8_t { bytes, utf16_little, utf16_big };

struct TextTraits {
  Dialect dialect = Dialect::none;
  TextEncoding encoding = TextEncoding::bytes;
  // Leaving out any trees' text, and keeping all the rest, gives a valid file.
  bool separable = false;

  bool operator==(const TextTraits&) const = default;
};

struct Layout : TextTraits {
  // The last is the block's own.
  StringPool templates;
  // The hidden columns that number each node's template and each tree's. Without its column,
  // every node or tree has template 0.
  std::uint32_t node_template_column = kNoColumn;
  std::uint32_t tree_template_column = kNoColumn;
  // Of the text before it is made UTF-16.
  std::uint64_t text_size = 0;
  std::uint32_t text_checksum = 0;

  bool operator==(const Layout&) const = default;
};

// For a block whose values keep the sense that their source gave them, but will not be rendered.
inline std::optional<Layout> traits_only(const std::optional<Layout>& layout) {
  if (!layout) return std::nullopt;
  return Layout{static_cast<const TextTraits&>(*layout)};
}

struct Block {
  ForestData forest;
  std::optional<Layout> layout;  // Absent if the forest was built, not read from text.
};

struct TextSpan {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// The text of a block that has a layout, checked against its size and checksum, and not yet in
// its encoding. `tree_spans` receives where each tree that the block's template shows lies.
std::string render(const Block& block, Budget& budget, std::vector<TextSpan>* tree_spans = nullptr);
// The same, but the text may be shorter than stated, and have any checksum.
std::string render_unchecked(const Block& block, Budget& budget,
                             std::vector<TextSpan>* tree_spans = nullptr);

std::string encode_text(std::string text, TextEncoding encoding);

}  // namespace treepack
