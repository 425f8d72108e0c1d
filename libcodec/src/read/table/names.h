// What the headers and cells of parent tables commonly say.
#pragma once

#include <string_view>

namespace treepack {

// How surely a header names the parent column, or the id column: 0 for not at all.
int parent_name_score(std::string_view header);
int id_name_score(std::string_view header);

// Whether a header is that of an edge's end, as "from" and "child" are, or of a tree's number.
bool names_edge_start(std::string_view header);
bool names_edge_end(std::string_view header);
bool names_tree(std::string_view header);

// NULL, NA and the like, or nothing.
bool marks_missing_value(std::string_view cell);
// Those, and the numbers and words that stand for "no parent".
bool marks_no_parent(std::string_view cell);

// Data frames write whole numbers as 12.0 in a column that has gaps.
std::string_view without_point_zero(std::string_view cell);

}  // namespace treepack
