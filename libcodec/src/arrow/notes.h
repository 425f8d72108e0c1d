// What a written table holds that columns of values cannot say is kept in hidden columns, named by
// one of these prefixes and then the name of the values.
#pragma once

#include <string_view>

namespace treepack {

// It has no values. The bytes are not text.
inline constexpr std::string_view kBinaryNote = "binary ";
// Booleans, and not a list. At its path a row has an empty list (true) or a null item (false).
// A null that has an item after it needs no note.
inline constexpr std::string_view kBlankNote = "blank ";

// The key, in an Arrow schema's metadata, of the arity in decimal.
inline constexpr std::string_view kArityKey = "treepack.arity";

// An Arrow consumer recurses on a type, so deeper lists are given as text, and are not written.
inline constexpr unsigned kDeepestList = 16;

}  // namespace treepack
