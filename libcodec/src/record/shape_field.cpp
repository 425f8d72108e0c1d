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
  const std::uint64_t width = bits(nodes);
  if (width == 0) return;
  shape_to_word({arity_, {tree.child_counts, nodes}, {tree.slots, arity_ == kOrdered ? 0 : nodes}},
                room.word, room.scratch);
  const Limb* number = room.word;
  if (is_indexed(nodes)) {
    ranker_.rank(room.word, word_ones(arity_, nodes), index_);
    number = index_;
  }
  out.put_each(width / 64, 64, [=](std::size_t limb) { return number[limb]; });
  if (width % 64 != 0) out.put(number[width / 64], width % 64);
}

void ShapeField::get(Unpacker& in, std::uint32_t nodes, Workspace& room) {
  const std::uint64_t width = bits(nodes);
  const std::size_t limbs = limbs_for(word_steps(arity_, nodes));
  Limb* number = is_indexed(nodes) ? index_ : room.word;
  // An index is less than a limb shorter than its word.
  if (limbs > 0) number[limbs - 1] = 0;
  for (std::uint64_t bit = 0; bit < width; bit += 64) {
    number[bit / 64] = in.get(static_cast<unsigned>(std::min<std::uint64_t>(64, width - bit)));
  }
  require(!is_indexed(nodes) || ranker_.unrank(index_, word_ones(arity_, nodes), room.word),
          "a tree's index is out of range");
  require(word_to_shape(room.word, arity_, nodes, room.child_counts, room.slots, room.scratch),
          "a shape's bits do not form a tree of its size");
}

}  // namespace treepack::record
