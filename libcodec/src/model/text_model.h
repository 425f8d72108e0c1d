// Format: models.md, "The text model".
// Strings, each predicted from the text before it and from a string that it may resemble.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "base/string_pool.h"

namespace treepack {

// Of the strings, their ends and the known text together.
inline constexpr std::uint64_t kLongestModelledText = std::uint64_t{1} << 30;

struct TextHint {
  std::string_view like;  // Often starts the same way.
  std::uint64_t context = 0;
};

// Gives the hint for a string, by its number and those before it.
using TextHints = std::function<TextHint(std::uint32_t number, const StringPool& earlier)>;

// What the decoder has too.
struct SharedText {
  std::string_view known;   // The strings may quote it.
  std::string_view primer;  // If the strings are short, the model studies this first.
};

std::string encode_text_model(const StringPool& strings, const TextHints& hints,
                              const SharedText& shared);

// `size` is that of all the strings together.
StringPool decode_text_model(std::string_view bytes, std::uint32_t count, std::uint64_t size,
                             const TextHints& hints, const SharedText& shared, Budget& budget);

}  // namespace treepack
