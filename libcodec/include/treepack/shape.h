// Shapes without their values: exact indexes, notations and uniform random trees.
//
// The functions share no state, so any thread may call them. Indexes of trees of more than 4,096
// nodes, and all those in split order, use GMP, which aborts if memory runs out; their cost is
// checked against `limits` first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

// A tree's place, from 0, among all those of its arity and size.
struct ShapeIndex {
  std::uint64_t nodes = 0;
  std::uint64_t width = 0;             // The bit length of the largest index of that size.
  std::vector<std::uint64_t> words{};  // Lowest first; enough for `width` bits.
};

// Both need binary or ordered trees. An index out of range is `misuse`.
TREEPACK_EXPORT Result<ShapeIndex> rank_shape(const Forest& forest, std::size_t tree,
                                              Order order = Order::preorder,
                                              const Limits& limits = {}) noexcept;
TREEPACK_EXPORT Result<Forest> unrank_shape(unsigned arity, std::uint64_t nodes,
                                            std::span<const std::uint64_t> index,
                                            Order order = Order::preorder,
                                            const Limits& limits = {}) noexcept;

// The examples are of one tree. The last four need a binary or an ordered tree.
enum class Notation {
  shape,        // (((..).)(..))
  bits,         // 11100010
  inversion,    // 0 1 2 0
  cipher,       // 0 1 2 3
  codeword,     // 0 0 0 0
  combination,  // 0 0 0 0
  tableau,      // A line for each node. It can be written but not read.
};

TREEPACK_EXPORT Result<std::string> shape_to_text(const Forest& forest, std::size_t tree,
                                                  Notation notation = Notation::shape) noexcept;
// Gives a forest of one tree. A `syntax` error has the offset at fault.
TREEPACK_EXPORT Result<Forest> shape_from_text(unsigned arity, std::string_view text,
                                               Notation notation = Notation::shape) noexcept;

// Each shape of `nodes` nodes is equally likely. A seed gives the same trees on every platform.
TREEPACK_EXPORT Result<Forest> random_shapes(unsigned arity, std::uint64_t nodes,
                                             std::uint64_t trees, std::uint64_t seed,
                                             const Limits& limits = {}) noexcept;

}  // namespace treepack
