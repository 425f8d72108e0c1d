// Shape text. `.` is an empty tree. A node of arity K is its K positions in brackets, so `(..)` is
// a binary leaf. An ordered node is its children in brackets, so `()` is a leaf. A marked node has
// square brackets.
#pragma once

#include <string>
#include <string_view>

#include "shape/shapes.h"

namespace treepack {

void print_shape(const ShapeView& tree, std::string& out);

// Appends the one tree in `text` to `out`, in `out`'s arity. Blanks and tabs are ignored. Marks are
// read only if `with_marks`. A `syntax` failure has the offset at fault, and leaves `out` as it
// was.
void parse_shape(std::string_view text, Shapes& out, bool with_marks = false);

}  // namespace treepack
