// Format: shapes.md, "Trees and their words".
// The conversions go by a node's height: its ones minus the zeros before it, which is its entry in
// the inversion table. Node i of a Dyck word is step 2i - height, so no loop runs over the zeros
// and no branch depends on the shape.
#include "shape/word.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace treepack {
namespace {

// Calls visit(i, height) for each one, from the last. Returns false if it is not a Dyck word.
template <class Visit>
bool visit_ones_backwards(const Limb* word, std::uint32_t ones, Visit visit) {
  const std::uint64_t steps = 2 * std::uint64_t{ones};
  std::uint64_t left = ones;
  for (std::size_t limb = 0; limb < limbs_for(steps); ++limb) {
    const std::uint64_t offset = 64 * limb - 1 - steps;
    for (Limb rest = word[limb]; rest != 0; rest &= rest - 1) {
      // A negative height wraps round, and so fails the same test.
      const std::uint64_t height =
          offset + 2 * left + static_cast<unsigned>(std::countr_zero(rest));
      if (height >= left) [[unlikely]] {
        return false;
      }
      visit(--left, height);
    }
  }
  return left == 0;
}

// Sets bits from the highest down. The limb being filled stays in a register, so that one bit does
// not wait for the last to reach memory.
class FallingBits {
 public:
  explicit FallingBits(Limb* word) : word_(word) {}

  void raise(std::uint64_t bit) {
    const Limb same_limb = 0 - Limb{bit / 64 == limb_};
    limb_ = bit / 64;
    word_[limb_] = bits_ = (bits_ & same_limb) | Limb{1} << (bit % 64);
  }

 private:
  Limb* word_;
  std::uint64_t limb_ = 0;
  Limb bits_ = 0;
};

// `waiting` has an entry for each child yet to be visited: the height of a left child there.
void binary_to_word(ShapeView tree, Limb* word, std::uint32_t* waiting) {
  const std::uint32_t nodes = tree.node_count();
  std::uint64_t lowest_bit = 2 * std::uint64_t{nodes} - 1;
  FallingBits bits(word);
  std::size_t top = 0;
  waiting[0] = 0;
  for (std::uint32_t node = 0; node < nodes; ++node, lowest_bit -= 2) {
    const std::uint32_t height = waiting[top] - tree.slots[node];
    waiting[top] = height + 1;
    waiting[top + 1] = height + 1;
    top += std::size_t{tree.child_counts[node]} - 1;
    bits.raise(lowest_bit + height);
  }
}

void ordered_to_word(ShapeView tree, Limb* word, std::uint32_t* waiting) {
  const std::uint32_t nodes = tree.node_count();
  std::uint64_t lowest_bit = word_steps(kOrdered, nodes) - 1;
  FallingBits bits(word);
  std::fill_n(waiting, tree.child_counts[0], 0);
  std::size_t top = std::size_t{tree.child_counts[0]} - 1;
  for (std::uint32_t node = 1; node < nodes; ++node, lowest_bit -= 2) {
    const std::uint32_t height = waiting[top];
    const std::uint32_t children = tree.child_counts[node];
    std::fill_n(waiting + top, 4, height + 1);
    if (children > 4) std::fill_n(waiting + top, children, height + 1);
    top += std::size_t{children} - 1;
    bits.raise(lowest_bit + height);
  }
}

// Heights here can pass 32 bits, so each waiting child has two entries for its parent's.
void kary_to_word(const ShapeView& tree, Limb* word, std::uint32_t* waiting) {
  const std::uint64_t arity = tree.arity;
  const std::uint32_t nodes = tree.node_count();
  std::size_t top = 0;
  for (std::uint32_t node = 0; node < nodes; ++node) {
    std::uint64_t height = 0;
    if (node > 0) {
      top -= 2;
      height =
          (std::uint64_t{waiting[top]} << 32 | waiting[top + 1]) + arity - 1 - tree.slots[node];
    }
    for (std::uint32_t child = 0; child < tree.child_counts[node]; ++child) {
      waiting[top++] = static_cast<std::uint32_t>(height >> 32);
      waiting[top++] = static_cast<std::uint32_t>(height);
    }
    raise_bit(word, (nodes - node) * arity - 1 + height);
  }
}

// `right_child[h]` is 1 if the nearest later node of height h is a right child.
bool word_to_binary(const Limb* word, std::uint32_t nodes, std::uint32_t* child_counts,
                    std::uint8_t* slots, std::uint32_t* right_child) {
  std::fill_n(right_child, nodes + 2, 0);
  // The last node has no next one; this height is of no node, and the slot is set again below.
  std::uint64_t next_height = nodes + 1;
  std::uint8_t* next_slot = slots;
  const bool valid = visit_ones_backwards(word, nodes, [&](std::size_t node, std::uint64_t height) {
    const std::uint8_t slot = next_height != height + 1;
    *next_slot = slot;
    right_child[next_height] = slot;
    child_counts[node] = 1 - slot + right_child[height];
    next_height = height;
    next_slot = slots + node;
  });
  slots[0] = 0;
  return valid;
}

// `orphans[h]` counts the later nodes of height h whose parent is still to come.
bool word_to_ordered(const Limb* word, std::uint32_t nodes, std::uint32_t* child_counts,
                     std::uint32_t* orphans) {
  std::fill_n(orphans, nodes, 0);
  const bool valid =
      visit_ones_backwards(word, nodes - 1, [&](std::size_t one, std::uint64_t height) {
        child_counts[one + 1] = std::exchange(orphans[height + 1], 0);
        ++orphans[height];
      });
  child_counts[0] = orphans[0];
  return valid;
}

// `path` holds the ancestors that may still get a child. Their heights follow from their slots.
bool word_to_kary(const Limb* word, std::uint64_t arity, std::uint32_t nodes,
                  std::uint32_t* child_counts, std::uint8_t* slots, std::uint32_t* path) {
  const std::uint64_t steps = arity * nodes;
  std::uint32_t node = 0;
  std::size_t depth = 0;
  std::uint64_t parent_height = 0;
  for (std::uint64_t step = 0; step < steps; ++step) {
    if (!bit_at(word, steps - 1 - step)) continue;
    if (node == nodes || step > node * arity) return false;
    const std::uint64_t height = node * arity - step;
    while (parent_height > height) parent_height -= arity - 1 - slots[path[--depth]];
    child_counts[node] = 0;
    slots[node] = node == 0 ? 0 : static_cast<std::uint8_t>(arity - 1 - (height - parent_height));
    if (node > 0) ++child_counts[path[depth - 1]];
    path[depth++] = node++;
    parent_height = height;
  }
  return node == nodes;
}

// Walks a binary tree's 2n + 1 positions in preorder; step(position, depth) says which are nodes.
template <class Step>
void walk_positions(std::uint32_t nodes, std::uint32_t* waiting, Step step) {
  std::size_t top = 0;
  waiting[0] = 0;
  for (std::uint64_t position = 0; position <= 2 * std::uint64_t{nodes}; ++position) {
    const std::uint32_t depth = waiting[top];
    const bool is_node = step(position, depth);
    waiting[top] = waiting[top + 1] = depth + 1;
    top += 2 * std::size_t{is_node} - 1;
  }
}

bool step_at(const Limb* word, std::uint64_t steps, std::uint64_t position) {
  return position < steps && bit_at(word, steps - 1 - position);
}

}  // namespace

void shape_to_word(const ShapeView& tree, Limb* word, std::uint32_t* scratch) {
  const std::uint64_t steps = word_steps(tree.arity, tree.node_count());
  if (steps == 0) return;
  std::fill_n(word, limbs_for(steps), 0);
  if (tree.arity == kBinary) {
    binary_to_word(tree, word, scratch);
  } else if (tree.arity == kOrdered) {
    ordered_to_word(tree, word, scratch);
  } else {
    kary_to_word(tree, word, scratch);
  }
}

bool word_to_shape(const Limb* word, unsigned arity, std::uint32_t nodes,
                   std::uint32_t* child_counts, std::uint8_t* slots, std::uint32_t* scratch) {
  if (nodes == 0) return true;
  if (arity == kBinary) return word_to_binary(word, nodes, child_counts, slots, scratch);
  if (arity == kOrdered) return word_to_ordered(word, nodes, child_counts, scratch);
  return word_to_kary(word, arity, nodes, child_counts, slots, scratch);
}

bool is_dyck_word(const Limb* word, std::uint32_t ones) {
  return visit_ones_backwards(word, ones, [](std::size_t /*one*/, std::uint64_t /*height*/) {});
}

// Level order is preorder sorted stably by depth, so both ways need just a cursor for each depth.
void preorder_to_level(const Limb* word, std::uint32_t nodes, Limb* level, std::uint32_t* scratch) {
  const std::uint64_t steps = 2 * std::uint64_t{nodes};
  std::uint32_t* cursors = scratch + nodes + 2;
  std::fill_n(cursors, nodes + 2, 0);
  walk_positions(nodes, scratch, [&](std::uint64_t position, std::uint32_t depth) {
    ++cursors[depth + 1];
    return step_at(word, steps, position);
  });
  for (std::uint32_t depth = 0; depth < nodes; ++depth) cursors[depth + 1] += cursors[depth];
  std::fill_n(level, limbs_for(steps), 0);
  walk_positions(nodes, scratch, [&](std::uint64_t position, std::uint32_t depth) {
    const bool is_node = step_at(word, steps, position);
    const std::uint64_t target = cursors[depth]++;
    if (target < steps) raise_bit(level, steps - 1 - target, is_node);
    return is_node;
  });
}

void level_to_preorder(const Limb* level, std::uint32_t nodes, Limb* word, std::uint32_t* scratch) {
  const std::uint64_t steps = 2 * std::uint64_t{nodes};
  std::uint32_t* cursors = scratch + nodes + 2;
  std::uint64_t start = 0;
  for (std::uint64_t end = 1, depth = 0; start < end; ++depth) {
    cursors[depth] = static_cast<std::uint32_t>(start);
    for (const std::uint64_t level_end = end; start < level_end; ++start) {
      end += 2 * std::uint64_t{step_at(level, steps, start)};
    }
  }
  std::fill_n(word, limbs_for(steps), 0);
  walk_positions(nodes, scratch, [&](std::uint64_t position, std::uint32_t depth) {
    const bool is_node = step_at(level, steps, cursors[depth]++);
    if (position < steps) raise_bit(word, steps - 1 - position, is_node);
    return is_node;
  });
}

}  // namespace treepack
