// What stands behind a public Forest, and the way between the two.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "forest/column.h"
#include "shape/child_index.h"
#include "shape/topology.h"
#include "treepack/forest.h"

namespace treepack {

struct ForestState {
  // Every column is shown as it is. A decoded forest goes through `forest_for_users`.
  static Forest wrap(ForestData data, Budget budget = Budget());
  // What `wrap` takes from a reader's budget.
  static void charge(const ForestData& data, Budget& budget);
  static const ForestState& of(const Forest& forest) { return *forest.state_; }

  explicit ForestState(ForestData contents);

  ForestData data;
  Topology topology;
  ChildIndex children;
  std::vector<ColumnSpec> specs;
};

// Adds trees [first, last) of `from` to `to`, which must have the same arity. Each column goes
// to the one of its own number, or to the one that `columns` names, which must have the same
// header. How the values were spelled is not kept.
void append_trees(const ForestData& from, std::uint32_t first, std::uint32_t last, ForestData& to,
                  std::span<const std::uint32_t> columns = {});

// No trees, and the arity and columns of `model`.
ForestData empty_like(const ForestData& model);

}  // namespace treepack
