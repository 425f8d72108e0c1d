// Uniform trees with given degrees, at sizes where tables are dear. Degrees are drawn independently
// with chances in proportion to t^degree until they add up to a tree's; every such sequence is then
// equally likely whatever t is, and exactly one of its rotations is a tree in preorder.
#pragma once

#include <cstdint>
#include <span>

#include "base/budget.h"
#include "shape/random.h"

namespace treepack {

// Whether few enough draws will fail: about the square root of `nodes`.
bool suits_degree_sampler(std::span<const std::uint32_t> degrees, std::uint32_t nodes);

// Appends an ordered tree, or returns false if none has this size. `degrees` rises from 0.
[[nodiscard]] bool append_tree_with_degrees(std::span<const std::uint32_t> degrees,
                                            std::uint32_t nodes, Random& random, Shapes& out,
                                            Budget& budget);

}  // namespace treepack
