// Finds Newick trees that follow other text on their lines, as in lists of gene trees and in logs.
#pragma once

#include <optional>

#include "read/scanner.h"

namespace treepack {

// Where the first line with a tree starts, if the text is such a list. Leaves the scanner where it
// was, as do `find_tree_in_line` and `is_whole_tree`.
std::optional<std::size_t> find_tree_list(Scanner& in);

// Where a tree seems to start in the rest of the line.
std::optional<std::size_t> find_tree_in_line(Scanner& in);

// Whether a tree that branches starts at `at`, and has its semicolon on the same line.
bool is_whole_tree(Scanner& in, std::size_t at);

// Passes blank lines, and those that start with `#` or `//`.
void skip_remark_lines(Scanner& in);

}  // namespace treepack
