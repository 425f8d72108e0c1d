// Format: columns.md, "Operands".
// Facts about each node that follow from the shapes, worked out when first asked for.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "column/recipe.h"
#include "shape/topology.h"

namespace treepack {

using NodeTable = std::vector<std::uint32_t>;

// What some shape codings store beside the shapes. Each part is empty under the others.
struct ShapeExtras {
  std::vector<std::uint8_t> marks;  // A family's bit for each node.
  NodeTable clades;                 // For each node; equal where the sets of leaves are.
  NodeTable leaf_labels;            // A first-use sequence, with a number for each leaf.
};

class Features {
 public:
  // In a feature's table: the node has none.
  static constexpr std::uint32_t kAbsent = 0x80000000;

  // Borrows all three.
  Features(const Shapes& shapes, const ShapeExtras& extras, Budget& budget);

  const Shapes& shapes() const { return shapes_; }
  const ShapeExtras& extras() const { return extras_; }
  const Topology& topology() const {
    if (!topology_) topology_.emplace(shapes_);
    return *topology_;
  }

  // For each node, as a signed number. `origin` is a shape feature other than `item`.
  const NodeTable& feature(Origin origin);
  // For each node its relative or kNoNode, for `previous_sibling`, `last_child` and
  // `previous_in_order`.
  const NodeTable& links(Relation relation);
  // Each node's place in a walk other than preorder.
  const NodeTable& ranks(Walk walk);
  // Frees the tables of those three, which no BoundOperand may be using. The budget is not repaid.
  void forget();

 private:
  NodeTable& make(NodeTable& table, std::uint32_t fill);
  void fill_forms(NodeTable& table) const;
  void fill_local(Origin origin, NodeTable& table) const;
  void fill_depths(NodeTable& table) const;
  void fill_by_children(Origin origin, NodeTable& table) const;
  void fill_by_tree(Origin origin, NodeTable& table) const;
  void fill_heights(NodeTable& table) const;
  void fill_balances(NodeTable& table) const;
  void fill_level_numbers(NodeTable& table) const;
  void fill_inorder_ranks(NodeTable& table) const;

  const Shapes& shapes_;
  const ShapeExtras& extras_;
  Budget& budget_;
  mutable std::optional<Topology> topology_;
  std::array<NodeTable, static_cast<std::size_t>(Origin::item)> tables_;
  std::array<NodeTable, static_cast<std::size_t>(Relation::previous_value)> links_;
  std::array<NodeTable, 3> ranks_;
};

}  // namespace treepack
