// The published ways of writing a shape. An ordered tree is written as its binary tree (word.h).
// The empty tree is `.` in all of them, and an empty sequence is `[]`.
#pragma once

#include <string>
#include <string_view>

#include "shape/shapes.h"
#include "treepack/shape.h"

namespace treepack {

// Whether trees of this arity can be written so. The functions below fail with `misuse` if not.
bool notation_fits(Notation notation, unsigned arity);

// Only shape text shows marks. Only a tableau has line ends, one after each row but the last.
void print_notation(const ShapeView& tree, Notation notation, std::string& out);

// As parse_shape. Numbers may be parted by blanks or commas, and enclosed in brackets or braces.
void parse_notation(std::string_view text, Notation notation, Shapes& out, bool with_marks = false);

}  // namespace treepack
