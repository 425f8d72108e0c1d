// Writes tabled text. Which copies it makes is the encoder's free choice.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "tabled/tabled_writer.h"

namespace treepack {

// `text` must end with a zero, and be no longer than kLongestTabledText. `likes` has one for each
// string, or is empty. Otherwise it is as `write_tabled`.
[[nodiscard]] bool write_tabled_text(std::string_view text, std::span<const std::string_view> likes,
                                     std::string& out, TabledFacts& facts);

}  // namespace treepack
