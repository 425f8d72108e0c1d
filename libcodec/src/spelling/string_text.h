// Format: layout.md, "Strings".
// Strings to and from their escaped forms.
#pragma once

#include <string>
#include <string_view>

#include "forest/spelling.h"

namespace treepack {

// True if every Spelling writes `text` as it is.
bool needs_no_escape(std::string_view text);

// The character that every escape of this kind starts with.
inline char first_of_escapes(Escape escape) {
  if (escape == Escape::doubled_apostrophe) return '\'';
  return escape == Escape::doubled_quote ? '"' : '\\';
}

// `spelling` must not be verbatim. False if it is Windows-1252, and cannot hold `value`.
bool put_escaped(std::string_view value, const Spelling& spelling, std::string& out);

}  // namespace treepack
