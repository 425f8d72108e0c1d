// Format: columns.md, "Operands".

#include "column/features.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace treepack {
namespace {

// Calls visit(parent, child, earlier siblings), with parents in preorder.
template <class Visit>
void for_each_child(const Shapes& shapes, const Topology& topology, Visit visit) {
  for (std::uint32_t parent = 0; parent < shapes.node_count(); ++parent) {
    std::uint32_t child = parent + 1;
    for (std::uint32_t count = 0; count < shapes.child_counts[parent]; ++count) {
      visit(parent, child, count);
      child += topology.sizes[child];
    }
  }
}

// In order, a node comes after its first child's subtree if that child is on the left. `child` is
// not node 0.
bool is_left_child(const Shapes& shapes, const Topology& topology, std::uint32_t child) {
  const bool is_first = topology.parents[child] == child - 1;
  const bool is_on_left = shapes.slots.empty() || shapes.slots[child] == 0;
  return is_first & is_on_left;
}

}  // namespace

Features::Features(const Shapes& shapes, const ShapeExtras& extras, Budget& budget)
    : shapes_(shapes), extras_(extras), budget_(budget) {
  budget.take_memory(shapes.node_count(), Topology::kBytesPerNode);
}

NodeTable& Features::make(NodeTable& table, std::uint32_t fill) {
  budget_.take_memory(shapes_.node_count(), sizeof(std::uint32_t));
  budget_.take_work(shapes_.node_count(), 2);
  table.assign(shapes_.node_count(), fill);
  return table;
}

void Features::forget() {
  tables_ = decltype(tables_)();
  links_ = decltype(links_)();
  ranks_ = decltype(ranks_)();
}

const NodeTable& Features::feature(Origin origin) {
  if (origin == Origin::child_count) return shapes_.child_counts;
  if (origin == Origin::subtree_size) return topology().sizes;
  if (origin == Origin::clade && !extras_.clades.empty()) return extras_.clades;
  NodeTable& table = tables_[static_cast<std::size_t>(origin)];
  if (!table.empty()) return table;
  make(table, 0);
  // Two features need a second table while they are worked out.
  const ScopedMemory scratch(budget_, table.size(), sizeof(std::uint32_t));
  switch (origin) {
    case Origin::form: fill_forms(table); break;
    case Origin::depth: fill_depths(table); break;
    case Origin::position:
    case Origin::later_siblings: fill_by_children(origin, table); break;
    case Origin::preorder_number:
    case Origin::tree_number: fill_by_tree(origin, table); break;
    case Origin::height: fill_heights(table); break;
    case Origin::balance: fill_balances(table); break;
    case Origin::level_number: fill_level_numbers(table); break;
    default: fill_local(origin, table);
  }
  return table;
}

void Features::fill_forms(NodeTable& table) const {
  std::ranges::transform(shapes_.child_counts, table.begin(),
                         [](std::uint32_t children) { return 2 * std::min(children, 2U); });
  for (std::size_t node = 1; node < shapes_.slots.size(); ++node) {
    table[node - 1] += table[node - 1] == 0 ? 0 : 8 * shapes_.slots[node];
  }
  for (const std::uint32_t root : shapes_.tree_starts) {
    if (root < table.size()) table[root] |= 1;
  }
}

void Features::fill_local(Origin origin, NodeTable& table) const {
  for (std::uint32_t node = 0; node < table.size(); ++node) {
    const std::uint32_t children = shapes_.child_counts[node];
    std::uint32_t feature = kAbsent;
    if (origin == Origin::node_number) {
      feature = node;
    } else if (origin == Origin::leaf && children == 0) {
      feature = 1;
    } else if (origin == Origin::mark && !extras_.marks.empty()) {
      feature = extras_.marks[node];
    }
    table[node] = feature;
  }
}

void Features::fill_depths(NodeTable& table) const {
  const NodeTable& parents = topology().parents;
  for (std::size_t node = 0; node < table.size(); ++node) {
    if (parents[node] != kNoNode) table[node] = table[parents[node]] + 1;
  }
}

void Features::fill_by_children(Origin origin, NodeTable& table) const {
  for_each_child(shapes_, topology(),
                 [&](std::uint32_t parent, std::uint32_t child, std::uint32_t earlier) {
                   if (origin == Origin::position) {
                     table[child] = shapes_.slots.empty() ? earlier : shapes_.slots[child];
                   } else {
                     table[child] = shapes_.child_counts[parent] - 1 - earlier;
                   }
                 });
}

void Features::fill_by_tree(Origin origin, NodeTable& table) const {
  for (std::uint32_t tree = 0; tree < shapes_.tree_count(); ++tree) {
    const std::uint32_t root = shapes_.tree_starts[tree];
    for (std::uint32_t node = root; node < shapes_.tree_starts[tree + 1]; ++node) {
      table[node] = origin == Origin::tree_number ? tree : node - root;
    }
  }
}

void Features::fill_heights(NodeTable& table) const {
  const NodeTable& parents = topology().parents;
  for (std::uint32_t node = shapes_.node_count(); node-- > 0;) {
    const std::uint32_t parent = parents[node];
    if (parent != kNoNode) table[parent] = std::max(table[parent], table[node] + 1);
  }
}

void Features::fill_balances(NodeTable& table) const {
  NodeTable heights(table.size());
  fill_heights(heights);
  for_each_child(
      shapes_, topology(), [&](std::uint32_t parent, std::uint32_t child, std::uint32_t earlier) {
        const std::uint32_t position = shapes_.slots.empty() ? earlier : shapes_.slots[child];
        if (position == 0) table[parent] -= heights[child] + 1;
        if (position == 1) table[parent] += heights[child] + 1;
      });
}

// Level order is preorder sorted stably by depth.
void Features::fill_level_numbers(NodeTable& table) const {
  fill_depths(table);
  NodeTable next_at_depth;
  for (std::uint32_t tree = 0; tree < shapes_.tree_count(); ++tree) {
    const std::span<std::uint32_t> nodes(table.begin() + shapes_.tree_starts[tree],
                                         table.begin() + shapes_.tree_starts[tree + 1]);
    if (nodes.empty()) continue;
    next_at_depth.assign(std::size_t{std::ranges::max(nodes)} + 1, 0);
    for (const std::uint32_t depth : nodes) ++next_at_depth[depth];
    std::exclusive_scan(next_at_depth.begin(), next_at_depth.end(), next_at_depth.begin(), 0U);
    for (std::uint32_t& node : nodes) node = next_at_depth[node]++;
  }
}

// In order, a node has lost a place for each step to the left on the way down to it, and has gained
// one for each node on its own left.
void Features::fill_inorder_ranks(NodeTable& table) const {
  const Topology& links = topology();
  const std::uint32_t nodes = shapes_.node_count();
  for (std::uint32_t node = 0; node < nodes; ++node) {
    const std::uint32_t parent = links.parents[node];
    if (parent != kNoNode)
      table[node] = table[parent] + unsigned{is_left_child(shapes_, links, node)};
  }
  for (std::uint32_t node = 0; node < nodes; ++node) {
    const std::uint32_t next = node + 1;
    const std::uint32_t on_left =
        next < nodes ? links.sizes[next] * unsigned{is_left_child(shapes_, links, next)} : 0;
    table[node] = node - table[node] + on_left;
  }
}

const NodeTable& Features::links(Relation relation) {
  NodeTable& table = links_[static_cast<std::size_t>(relation)];
  if (!table.empty()) return table;
  make(table, kNoNode);
  if (relation == Relation::previous_in_order) {
    const NodeTable& rank = ranks(Walk::inorder);
    const NodeTable& trees = feature(Origin::tree_number);
    const ScopedMemory scratch(budget_, table.size(), sizeof(std::uint32_t));
    NodeTable by_rank(table.size());
    for (std::uint32_t node = 0; node < table.size(); ++node) by_rank[rank[node]] = node;
    for (std::uint32_t at = 1; at < table.size(); ++at) {
      if (trees[by_rank[at]] == trees[by_rank[at - 1]]) table[by_rank[at]] = by_rank[at - 1];
    }
    return table;
  }
  const auto& [parents, sizes] = topology();
  for (std::uint32_t node = 0; node < table.size(); ++node) {
    const std::uint32_t parent = parents[node];
    if (parent == kNoNode) continue;
    if (relation == Relation::last_child) {
      table[parent] = node;
    } else if (const std::uint32_t after = node + sizes[node]; after < table.size()) {
      // Stored either way, since no branch predictor could tell which nodes have a sibling.
      table[after] = parents[after] == parent ? node : table[after];
    }
  }
  return table;
}

const NodeTable& Features::ranks(Walk walk) {
  NodeTable& table = ranks_[static_cast<std::size_t>(walk)];
  if (!table.empty()) return table;
  make(table, 0);
  if (walk != Walk::postorder) {
    fill_inorder_ranks(table);
    return table;
  }
  // A node comes after its descendants, and after all before it but its ancestors.
  fill_depths(table);
  const NodeTable& sizes = topology().sizes;
  for (std::uint32_t node = 0; node < table.size(); ++node)
    table[node] = node - table[node] + sizes[node] - 1;
  return table;
}

}  // namespace treepack
