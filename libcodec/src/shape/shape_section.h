// Format: shapes.md, "The section".
// The shapes of a block, given its arity and its totals of trees and nodes:
//
//   coding   a byte: the order in bits 0-1, and L in bits 2-6
//   sizes    see write_tree_sizes
//   shapes   with no padding between them: the index of a tree whose word has at most 2^L ones,
//            and the natural word of a larger one, or of every tree if L is 0
//
// format-spec/shapes.md is the normative text. Marks are not stored here.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "base/bytes.h"
#include "shape/shapes.h"
#include "shape/word.h"
#include "treepack/options.h"

namespace treepack {

struct ShapeSectionStats {
  std::uint64_t shape_bits = 0;  // The shapes alone, without node counts.
  Order order = Order::preorder;
  // A tree is stored as an index if word_ones is at most this; 0 if none is.
  std::uint32_t index_limit = 0;
};

// Every tree's node count, self-delimiting. Nothing for one tree; a byte if all are equal.
void write_tree_sizes(const Shapes& shapes, std::string& out);
// Returns Shapes::tree_starts.
std::vector<std::uint32_t> read_tree_starts(ByteReader& in, std::uint32_t trees,
                                            std::uint32_t nodes, Budget& budget);

// How far ShapeCoding::automatic goes.
enum class IndexEffort {
  frugal,    // Trees of over 256 nodes get an index only while that adds little time.
  thorough,  // Every tree of up to 4,096 nodes gets one.
};

// Trees that are neither binary nor ordered take the natural form whatever the coding.
ShapeSectionStats write_shape_section(const Shapes& shapes, ShapeCoding coding, Order order,
                                      std::string& out, IndexEffort effort = IndexEffort::frugal);
// `bytes` must be the whole section.
Shapes read_shape_section(std::string_view bytes, unsigned arity, std::uint32_t trees,
                          std::uint32_t nodes, Budget& budget, ShapeSectionStats* stats = nullptr);
// The same for binary trees, but gives each one's word and node count to `take`, in order.
using WordTaker = std::function<void(const Limb* word, std::uint32_t nodes)>;
ShapeSectionStats read_binary_words(std::string_view bytes, std::uint32_t trees,
                                    std::uint32_t nodes, Budget& budget, const WordTaker& take);

}  // namespace treepack
