// Format: records.md, "The record".

#include "record/shape_field.h"

namespace treepack::record {
namespace {

static_assert(kMaxIndexedNodes <= kMaxBallotOnes, "indexes must be found without allocating");

// Each node must fill a place that an earlier one left open, and the last must leave none.
bool counts_form_tree(const TreeArrays& tree) {
  std::uint64_t places = 1;
  for (std::size_t node = 0; node < tree.nodes; ++node) {
    if (places <= node) return false;
    places += tree.child_counts[node];
  }
  return places == tree.nodes;
}

// After a leaf comes a right child, and after a parent of two comes a left one.
bool has_binary_slots(const TreeArrays& tree) {
  unsigned faults = tree.slots[0];
  for (std::size_t node = 1; node < tree.nodes; ++node) {
    const unsigned slot = tree.slots[node];
    faults |= (slot >> 1) | static_cast<unsigned>(tree.child_counts[node - 1] + slot - 1 > 1);
  }
  return faults == 0;
}

// `open` has two entries for each parent: its children still to come, and its next free slot.
bool has_kary_slots(unsigned arity, const TreeArrays& tree, std::uint32_t* open) {
  std::size_t top = 0;
  for (std::size_t node = 0; node < tree.nodes; ++node) {
    const unsigned slot = tree.slots[node];
    if (node > 0) {
      if (slot < open[top - 1] || slot >= arity) return false;
      open[top - 1] = slot + 1;
      if (--open[top - 2] == 0) top -= 2;
    }
    if (tree.child_counts[node] == 0) continue;
    open[top++] = tree.child_counts[node];
    open[top++] = 0;
  }
  return tree.slots[0] == 0;
}

// As check_shape and shape_to_word together, for a binary tree of 1 to 64 nodes, all in registers.
// Returns false if it is no tree. `turns` has a bit for each left turn above the node, the nearest
// lowest, which is 1 if a right child is still to come.
bool small_binary_word(const TreeArrays& tree, Limb* word) {
  if (tree.child_counts == nullptr || tree.slots == nullptr) return false;
  std::size_t bit = 2 * tree.nodes - 1;
  Limb both_limbs = Limb{1} << bit % 64;
  Limb high_limb = (bit / 64) << bit % 64;
  Limb turns = 0;
  Limb faults = tree.slots[0] | tree.child_counts[tree.nodes - 1];
  for (std::size_t node = 1; node < tree.nodes; ++node) {
    const Limb children = tree.child_counts[node - 1];
    const Limb slot = tree.slots[node];
    // After a leaf comes a right child that was awaited, and after a parent of two a left one.
    faults |= (slot | (children + slot - 1)) >> 1 | Limb{(children | turns) == 0};
    const Limb climb = (std::countr_zero(turns | Limb{1} << 62) + 1) & (0 - Limb{children == 0});
    turns = (turns >> climb) * (2 - slot) | children / 2;
    bit -= 1 + slot + climb;
    both_limbs ^= Limb{1} << bit % 64;
    high_limb ^= (bit / 64) << bit % 64;
  }
  word[0] = both_limbs ^ high_limb;
  if (tree.nodes > 32) word[1] = high_limb;
  return faults == 0 && turns == 0;
}

}  // namespace

void check_shape(unsigned arity, const TreeArrays& tree, std::uint32_t* scratch) {
  if (tree.nodes == 0) return;
  if (tree.child_counts == nullptr || (arity != kOrdered && tree.slots == nullptr)) {
    fail(ErrorKind::misuse, "the tree has no array of child counts, or none of slots");
  }
  if (!counts_form_tree(tree)) fail(ErrorKind::misuse, "the child counts do not form one tree");
  if (arity == kOrdered) return;
  if (!(arity == kBinary ? has_binary_slots(tree) : has_kary_slots(arity, tree, scratch))) {
    fail(ErrorKind::misuse, "siblings' slots must rise and stay below the arity; a root's is 0");
  }
}

std::uint64_t ShapeField::bits(std::uint32_t nodes) {
  return is_indexed(nodes) ? ranker_.width(word_ones(arity_, nodes)) : word_steps(arity_, nodes);
}

void ShapeField::put(Packer& out, const TreeArrays& tree, Workspace& room) {
  const auto nodes = static_cast<std::uint32_t>(tree.nodes);
  if (nodes == 0) return;
  if (arity_ != kBinary || nodes > 64 || !small_binary_word(tree, room.word)) {
    check_shape(arity_, tree, room.scratch);
    shape_to_word(
        {arity_, {tree.child_counts, nodes}, {tree.slots, arity_ == kOrdered ? 0 : nodes}},
        room.word, room.scratch);
  }
  const std::uint64_t width = bits(nodes);
  const Limb* number = room.word;
  if (is_indexed(nodes)) {
    ranker_.rank(room.word, word_ones(arity_, nodes), index_);
    number = index_;
  }
  out.put_words(reinterpret_cast<const char*>(number), width / 64);
  if (width % 64 != 0) out.put(number[width / 64], width % 64);
}

void ShapeField::get(Unpacker& in, std::uint32_t nodes, Workspace& room) {
  const std::uint64_t width = bits(nodes);
  const std::size_t limbs = limbs_for(word_steps(arity_, nodes));
  Limb* number = is_indexed(nodes) ? index_ : room.word;
  // An index is less than a limb shorter than its word.
  if (limbs > 0) number[limbs - 1] = 0;
  in.get_words(reinterpret_cast<char*>(number), width / 64);
  if (width % 64 != 0) number[width / 64] = in.get(width % 64);
  require(!is_indexed(nodes) || ranker_.unrank(index_, word_ones(arity_, nodes), room.word),
          "a tree's index is out of range");
  require(word_to_shape(room.word, arity_, nodes, room.child_counts, room.slots, room.scratch),
          "a shape's bits do not form a tree of its size");
}

}  // namespace treepack::record
