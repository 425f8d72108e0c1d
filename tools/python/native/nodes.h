// The nodes that Python names: one integer, a buffer of them, or anything that yields them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gil.h"

namespace treepack::python {

struct Nodes {
  // A copy, so that no other thread can change them once they have been checked.
  std::vector<std::int32_t> numbers;
  bool is_scalar = false;

  // A scalar stands in every place.
  std::int32_t operator[](std::size_t place) const { return numbers[is_scalar ? 0 : place]; }
};

// For a tree of `count` nodes. Both raise IndexError for None or a number that the tree lacks, and
// TypeError for anything else that is not an integer. A boolean is not, since it may be of a mask.
std::int32_t read_node(const py::handle& given, std::int32_t count);
Nodes read_nodes(const py::handle& given, std::int32_t count);

}  // namespace treepack::python
