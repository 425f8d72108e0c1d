// The trees of an input that may be packed, or may be text.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/input.h"
#include "treepack/table.h"

namespace treepack::cli {

// As `for_each_packed_input` for those that are packed, and `for_each_input` for the rest.
ExitCode for_each_forest_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work);

// Borrows `input`. Text, and packed data from a pipe, are read whole. `reading.reader_limits` serve
// for packed data too, and `reading.on_warning` is told of what the trees lack.
TableReader open_forest(Input& input, const PackOptions& reading);

}  // namespace treepack::cli
