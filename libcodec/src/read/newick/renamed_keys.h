// The annotations whose names Newick's own columns have taken, so that converters can restore them.
#pragma once

#include <array>
#include <string_view>

namespace treepack {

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
