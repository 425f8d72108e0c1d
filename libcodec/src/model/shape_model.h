// Format: tree-models.md, "The shape model".
// Shapes coded a node at a time, given the nodes around it: for regular or lopsided trees.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "shape/shapes.h"

namespace treepack {

std::string encode_shape_model(const Shapes& shapes);
Shapes decode_shape_model(std::string_view bytes, unsigned arity, std::uint32_t trees,
                          std::uint32_t nodes, Budget& budget);

}  // namespace treepack
