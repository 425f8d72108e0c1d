// Finds whether the children in JSON arrays have positions, as those of a k-ary tree do.
#pragma once

#include <cstdint>
#include <vector>

#include "shape/shapes.h"

namespace treepack {

// Collects, for the nodes of one block, where each stands in its parent's array.
class ChildPositions {
 public:
  // A node stands at `index`, counting nulls. Rows rise, except after a tree was abandoned.
  void add_node(std::uint32_t row, std::uint32_t index) {
    nodes_.resize(row);
    nodes_.push_back({capped(index)});
  }
  // The array of the node at `row` has `count` more elements.
  void add_places(std::uint32_t row, std::uint32_t count) {
    nodes_[row].places = capped(std::uint64_t{nodes_[row].places} + count);
  }
  std::uint32_t places(std::uint32_t row) const { return nodes_[row].places; }

  // Gives ordered `shapes` an arity if every node has that many places, which takes nulls; or with
  // `bare_leaves`, if every node has two or none. Then starts afresh.
  void apply(Shapes& shapes, bool bare_leaves);

 private:
  struct Node {
    std::uint16_t index = 0;
    std::uint16_t places = 0;
  };
  static std::uint16_t capped(std::uint64_t number) {
    return static_cast<std::uint16_t>(number > kMaxArity ? kMaxArity + 1 : number);
  }

  std::vector<Node> nodes_;
};

}  // namespace treepack
