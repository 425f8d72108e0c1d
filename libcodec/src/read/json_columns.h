// Keys and list positions that are too many to have a column each are kept as JSON text, in a list
// column whose items, joined, are a run of an object's members or an array's elements.
// The readers write such columns and the converters take them apart; docs/dialects.md has the
// rules.
#pragma once

#include <cstdint>
#include <string_view>

namespace treepack {

struct JsonColumnKind {
  std::string_view suffix;  // Ends the column's name.
  std::string_view marker;  // The name of the hidden column that comes next.
  char separator = ',';

  bool operator==(const JsonColumnKind&) const = default;
};

// Before the suffix stands what the members' dotted names start with, or the array's name.
inline constexpr JsonColumnKind kJsonMembers{"*", "json members"};
// The text model expects an item to start as the one before it did, so where values resemble each
// other more than keys do, as in a numbered vocabulary, an item is a value and the next key.
inline constexpr JsonColumnKind kJsonMembersByValue{"*:", "json members by value", ':'};
inline constexpr JsonColumnKind kJsonElements{"[*]", "json elements"};
// A template cannot interleave a list with children, so each node inside a run holds the text that
// leads up to it. This column follows the run's marker, and has the run's name before its suffix.
inline constexpr JsonColumnKind kJsonLead{"<", "json lead"};

// An object or an array in this many arrays, or under a longer name, is one value: its text.
inline constexpr std::size_t kDeepestPath = 8;
inline constexpr std::size_t kLongestPrefix = 256;

}  // namespace treepack
