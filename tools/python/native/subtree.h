// A subtree as the two tables that `write` takes. They hold just what the view's columns do, which
// a Forest would not: it has no empty lists, and forgets which floats were written as decimals.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "capsules.h"
#include "treepack/tree_view.h"

namespace treepack::python {

// For each column of values, its name in the view and the name to write it under.
using Renamings = std::vector<std::pair<std::string, std::string>>;

// Each gives one batch, or throws a CommandError. `arity` is that of the tree.
TypedArray subtree_nodes(const TreeView& view, std::int32_t root, unsigned arity,
                         const Renamings& columns);
TypedArray subtree_trees(const TreeView& view, const Renamings& columns);

}  // namespace treepack::python
