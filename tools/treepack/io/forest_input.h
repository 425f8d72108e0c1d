// The trees of an input that may be packed, or may be text.
#pragma once

#include <cstdint>
#include <functional>

#include "io/input.h"
#include "treepack/table.h"

namespace treepack::cli {

// As `use_packed_input` if it is packed.
void use_forest_input(Input& input, const std::function<void(Input&)>& work);

struct OpenForest {
  TableReader reader;
  std::uint64_t packed_size = 0;  // Or 0, if its trees are in memory.
};

// Borrows `input`, which is one of so many that will be open at once. Text and pipes are read to
// their end, and if large go to a temporary packed file. `reading.reader_limits` serve for packed
// data too, and `reading.on_warning` is told of what the trees lack.
OpenForest open_forest(Input& input, const PackOptions& reading, std::size_t input_count = 1);

}  // namespace treepack::cli
