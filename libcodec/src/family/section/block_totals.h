// What a block says about its shapes before they are read.
#pragma once

#include <cstdint>

#include "base/budget.h"
#include "shape/shapes.h"

namespace treepack {

struct BlockTotals {
  unsigned arity;
  std::uint32_t trees;
  std::uint32_t nodes;

  // No trees yet, but room for them all, charged to the budget.
  Shapes reserve(bool with_marks, Budget& budget) const {
    budget.take_memory(std::uint64_t{trees} + 1, sizeof(std::uint32_t));
    budget.take_memory(nodes, sizeof(std::uint32_t) + (arity != kOrdered) + with_marks);
    Shapes shapes{arity};
    shapes.tree_starts.reserve(std::size_t{trees} + 1);
    // A three-way root is restored from a tree with one node more.
    shapes.child_counts.reserve(std::size_t{nodes} + 1);
    if (arity != kOrdered) shapes.slots.reserve(nodes);
    if (with_marks) shapes.marks.reserve(nodes);
    return shapes;
  }
};

}  // namespace treepack
