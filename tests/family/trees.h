// Shapes to and from their text.
#pragma once

#include <string>
#include <vector>

#include "shape/shape_text.h"
#include "shape/shapes.h"

namespace treepack {

inline Shapes shapes_of(unsigned arity, const std::vector<std::string>& texts, bool marks = false) {
  Shapes shapes{arity};
  for (const std::string& text : texts) parse_shape(text, shapes, marks);
  return shapes;
}

inline std::string text_of(const ShapeView& tree) {
  std::string text;
  print_shape(tree, text);
  return text;
}

}  // namespace treepack
