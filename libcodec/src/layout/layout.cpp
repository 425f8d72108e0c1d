#include "layout/layout.h"

#include <array>

#include "base/unicode.h"

namespace treepack {

std::string_view dialect_name(Dialect dialect) {
  constexpr std::array<std::string_view, 10> kNames = {
      "none",     "newick", "nexus",    "json",    "shape",
      "brackets", "csv",    "lightgbm", "xgboost", "xgboost-dump"};
  const auto number = static_cast<std::size_t>(dialect);
  return number < kNames.size() ? kNames[number] : "unknown";
}

std::string encode_text(std::string text, TextEncoding encoding) {
  if (encoding == TextEncoding::bytes) return text;
  return utf8_to_utf16(text, encoding == TextEncoding::utf16_big);
}

}  // namespace treepack
