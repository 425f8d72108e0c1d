// Format: shapes.md, "Trees and their words".
// The natural word of a shape: in preorder, 1 for a node and 0 for an empty position, without the
// last 0. For a binary tree that is a Dyck word. An ordered tree has the word of the binary tree
// that its root's descendants form, with first children to the left and next siblings to the right.
//
// A word is held as a number whose highest bit is the first step, so bit j is the step taken when
// j + 1 are left. Nothing here allocates.
#pragma once

#include <cstddef>
#include <cstdint>

#include "shape/shapes.h"

namespace treepack {

using Limb = std::uint64_t;
using Wide = unsigned __int128;

constexpr std::size_t limbs_for(std::uint64_t bits) { return (bits + 63) / 64; }

inline bool bit_at(const Limb* number, std::uint64_t bit) {
  return ((number[bit / 64] >> (bit % 64)) & 1) != 0;
}

// Sets the bit if `value` is true, and never clears it.
inline void raise_bit(Limb* number, std::uint64_t bit, bool value = true) {
  number[bit / 64] |= Limb{value} << (bit % 64);
}

constexpr bool has_dyck_word(unsigned arity) { return arity == kOrdered || arity == kBinary; }

// The ones in the word of a tree.
constexpr std::uint32_t word_ones(unsigned arity, std::uint32_t nodes) {
  return arity == kOrdered && nodes > 0 ? nodes - 1 : nodes;
}

constexpr std::uint64_t word_steps(unsigned arity, std::uint32_t nodes) {
  return std::uint64_t{word_ones(arity, nodes)} * (arity == kOrdered ? kBinary : arity);
}

// The length of the `scratch` that the functions below need.
constexpr std::size_t word_scratch_size(std::uint32_t nodes) {
  return 2 * (std::size_t{nodes} + 4);
}

// Fills limbs_for(word_steps) limbs. Requires a well-formed tree.
void shape_to_word(const ShapeView& tree, Limb* word, std::uint32_t* scratch);

// Fills `nodes` child counts and, unless the tree is ordered, as many slots. Returns false if the
// steps are not the word of such a tree.
[[nodiscard]] bool word_to_shape(const Limb* word, unsigned arity, std::uint32_t nodes,
                                 std::uint32_t* child_counts, std::uint8_t* slots,
                                 std::uint32_t* scratch);

// Whether `word_to_shape` would take it for a binary tree.
bool is_dyck_word(const Limb* word, std::uint32_t ones);

// Between the Dyck word of a binary tree and the same steps in level order, also a Dyck word.
void preorder_to_level(const Limb* word, std::uint32_t nodes, Limb* level, std::uint32_t* scratch);
void level_to_preorder(const Limb* level, std::uint32_t nodes, Limb* word, std::uint32_t* scratch);

}  // namespace treepack
