// The conversions go by a node's height: its ones minus the zeros before it, which is its entry in
// the inversion table. Node i of a Dyck word is step 2i - height, so no loop runs over the zeros
// and no branch depends on the shape.
#include "shape/word.h"

#include <algorithm>
#include <bit>

namespace treepack {
namespace {

Limb reverse_bits(Limb x) {
  x = __builtin_bswap64(x);
  x = ((x >> 4) & 0x0F0F0F0F0F0F0F0F) | ((x & 0x0F0F0F0F0F0F0F0F) << 4);
  x = ((x >> 2) & 0x3333333333333333) | ((x & 0x3333333333333333) << 2);
  return ((x >> 1) & 0x5555555555555555) | ((x & 0x5555555555555555) << 1);
}

// Calls visit(i, height) for each one in turn. Returns false if the word is not that of a tree.
template <class Visit>
bool visit_ones(const Limb* word, std::uint32_t ones, std::uint64_t arity, Visit visit) {
  const std::uint64_t steps = ones * arity;
  std::uint32_t seen = 0;
  for (std::size_t limb = limbs_for(steps); limb-- > 0;) {
    // Wraps below zero in the top limb, where a stray high bit then fails the test.
    const std::uint64_t first_step = steps - 64 * (limb + 1);
    for (Limb rest = reverse_bits(word[limb]); rest != 0; rest &= rest - 1) {
      const std::uint64_t step = first_step + static_cast<unsigned>(std::countr_zero(rest));
      if (seen == ones || step > seen * arity) [[unlikely]] {
        return false;
      }
      visit(seen, seen * arity - step);
      ++seen;
    }
  }
  return seen == ones;
}

// `waiting` has an entry for each child yet to be visited: the height of a left child there.
void binary_to_word(const ShapeView& tree, Limb* word, std::uint32_t* waiting) {
  const std::uint32_t nodes = tree.node_count();
  std::uint64_t lowest_bit = 2 * std::uint64_t{nodes} - 1;
  std::size_t top = 0;
  waiting[0] = 0;
  for (std::uint32_t node = 0; node < nodes; ++node, lowest_bit -= 2) {
    const std::uint32_t height = waiting[top] - tree.slots[node];
    waiting[top] = waiting[top + 1] = height + 1;
    top += std::size_t{tree.child_counts[node]} - 1;
    raise_bit(word, lowest_bit + height);
  }
}

void ordered_to_word(const ShapeView& tree, Limb* word, std::uint32_t* waiting) {
  const std::uint32_t nodes = tree.node_count();
  std::uint64_t lowest_bit = word_steps(kOrdered, nodes) - 1;
  std::fill_n(waiting, tree.child_counts[0], 0);
  std::size_t top = std::size_t{tree.child_counts[0]} - 1;
  for (std::uint32_t node = 1; node < nodes; ++node, lowest_bit -= 2) {
    const std::uint32_t height = waiting[top];
    const std::uint32_t children = tree.child_counts[node];
    std::fill_n(waiting + top, 4, height + 1);
    if (children > 4) std::fill_n(waiting + top, children, height + 1);
    top += std::size_t{children} - 1;
    raise_bit(word, lowest_bit + height);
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

// `owner[h]` is the node that a node of height h would be a child of.
bool word_to_binary(const Limb* word, std::uint32_t nodes, std::uint32_t* child_counts,
                    std::uint8_t* slots, std::uint32_t* owner) {
  std::uint64_t left_height = 0;
  owner[0] = 0;
  const bool valid = visit_ones(word, nodes, 2, [&](std::uint32_t node, std::uint64_t height) {
    ++child_counts[owner[height]];
    slots[node] = height != left_height;
    owner[height] = owner[height + 1] = node;
    left_height = height + 1;
  });
  --child_counts[0];  // The root was counted as its own child.
  return valid;
}

bool word_to_ordered(const Limb* word, std::uint32_t nodes, std::uint32_t* child_counts,
                     std::uint32_t* owner) {
  owner[0] = 0;
  return visit_ones(word, nodes - 1, 2, [&](std::uint32_t one, std::uint64_t height) {
    ++child_counts[owner[height]];
    owner[height + 1] = one + 1;
  });
}

// `path` holds the ancestors that may still get a child. Their heights follow from their slots.
bool word_to_kary(const Limb* word, unsigned arity, std::uint32_t nodes,
                  std::uint32_t* child_counts, std::uint8_t* slots, std::uint32_t* path) {
  std::size_t depth = 0;
  std::uint64_t parent_height = 0;
  return visit_ones(word, nodes, arity, [&](std::uint32_t node, std::uint64_t height) {
    while (parent_height > height) parent_height -= arity - 1 - slots[path[--depth]];
    slots[node] = 0;
    if (node > 0) {
      ++child_counts[path[depth - 1]];
      slots[node] = static_cast<std::uint8_t>(arity - 1 - (height - parent_height));
    }
    path[depth++] = node;
    parent_height = height;
  });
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
  std::fill_n(child_counts, nodes, 0);
  if (arity == kBinary) return word_to_binary(word, nodes, child_counts, slots, scratch);
  if (arity == kOrdered) return word_to_ordered(word, nodes, child_counts, scratch);
  return word_to_kary(word, arity, nodes, child_counts, slots, scratch);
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
