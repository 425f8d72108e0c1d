// What the reader of brackets notes in a hidden column, so that converters keep the order of words.
#pragma once

#include <string_view>

namespace treepack {

// A list, at each node that has both words and children: how many children come before each word.
inline constexpr std::string_view kWordPlacesNote = "word_places";

}  // namespace treepack
