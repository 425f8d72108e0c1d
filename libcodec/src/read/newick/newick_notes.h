// What the Newick reader notes in hidden columns, so that converters can put values back in place.
#pragma once

#include <array>
#include <string_view>

namespace treepack {

// A bit for each N for which the node's `length_N` came after a further colon, or was empty there.
inline constexpr std::string_view kColonFieldsNote = "colon_fields";
inline constexpr int kLastColonField = 62;
// How many of the node's marks came before its first colon, if some came after it.
inline constexpr std::string_view kMarksBeforeColonNote = "marks_before_colon";

// An annotation whose name one of Newick's own columns has taken.
struct RenamedKey {
  std::string_view key;
  std::string_view column;
  // A hidden column for the rare nodes whose value in `column` did not come from `key`, but from
  // a key spelled like the column, or from a second colon.
  std::string_view exceptions;
};

inline constexpr std::array<RenamedKey, 2> kRenamedKeys{
    {{"label", "label_2", "own_label_2"}, {"length", "length_2", "own_length_2"}}};

}  // namespace treepack
