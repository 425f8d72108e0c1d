// Format: layout.md, "Layout".

#include "layout/layout.h"

#include "base/unicode.h"
#include "treepack/pack_text.h"

namespace treepack {

std::span<const std::string_view> dialect_names() noexcept {
  static constexpr std::string_view kNames[] = {
      "newick",        "nexus",   "json",         "shape",     "brackets",  "csv",
      "lightgbm",      "xgboost", "xgboost-dump", "json-tree", "json-rows", "jplace",
      "lightgbm-dump", "conllu",  "sexp",         "xml",       "phyloxml",  "nexml"};
  return kNames;
}

std::string_view dialect_name(Dialect dialect) {
  if (dialect == Dialect::none) return "none";
  const auto place = static_cast<std::size_t>(dialect) - 1;
  return place < dialect_names().size() ? dialect_names()[place] : "unknown";
}

std::string encode_text(std::string text, TextEncoding encoding) {
  if (encoding == TextEncoding::bytes) return text;
  return utf8_to_utf16(text, encoding == TextEncoding::utf16_big);
}

}  // namespace treepack
