#include "read/characters.h"

#include "spelling/tokens.h"

namespace treepack {

std::string quoted_excerpt(std::string_view text) {
  constexpr std::size_t kMostBytes = 40;
  std::size_t size = std::min(text.size(), kMostBytes);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  return "'" + unescape(text.substr(0, size), Escape::none) + (size < text.size() ? "...'" : "'");
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace treepack
