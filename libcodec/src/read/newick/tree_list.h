// Trees that follow other text on their lines, as in lists of gene trees and in logs.
#pragma once

#include "read/scanner.h"

namespace treepack {

// `first_line` is what `find_tree_list` gave.
void read_tree_list(Scanner& in, std::size_t first_line);

}  // namespace treepack
