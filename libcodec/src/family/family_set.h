// Families as sets of shapes that can be counted, ranked, unranked, listed and sampled.
#pragma once

#include <memory>
#include <optional>

#include "family/definition.h"
#include "shape/shape_set.h"
#include "shape/tree_coder.h"

namespace treepack {

// Only `binary`, `ordered` and `full` have more than one order; the others ignore it.
bool has_orders(const FamilyName& family);
std::unique_ptr<ShapeSet> make_family_set(const FamilyName& family, Order order = Order::preorder);

// For display: the index that a family section gives a tree under ShapeCoding::index. It keeps its
// tables from one tree to the next.
class FamilyIndexer {
 public:
  explicit FamilyIndexer(const FamilyName& family, Order order = Order::preorder);

  // Requires a tree from a section of this family. Nothing if it is too large to have an index, or
  // the budget does not cover it.
  std::optional<IndexText> index_text(const ShapeView& tree, Budget& budget);

 private:
  FamilyKind kind_;
  Order order_;
  std::unique_ptr<ShapeSet> set_;
};

}  // namespace treepack
