// Visits a tree depth first, without recursion.
#pragma once

#include <cstdint>
#include <vector>

#include "shape/shapes.h"

namespace treepack {

struct NodeVisit {
  bool is_root() const { return parent == kNoNode; }
  bool is_leaf() const { return children == 0; }

  std::uint32_t node = 0;
  std::uint32_t parent = kNoNode;
  std::uint32_t children = 0;
  std::uint32_t ordinal = 0;  // Siblings before it.
  std::uint32_t slot = 0;     // Its position; in an ordered tree, its ordinal.
  // Its children that have been entered, and the position after the last of them.
  std::uint32_t children_seen = 0;
  std::uint32_t next_slot = 0;
};

class TreeWalker {
 public:
  // Calls `enter` with each node before its children, and `leave` after them.
  template <class Enter, class Leave>
  void walk(const Shapes& shapes, std::uint32_t tree, Enter&& enter, Leave&& leave) {
    path_.clear();
    for (std::uint32_t node = shapes.tree_starts[tree]; node < shapes.tree_starts[tree + 1];
         ++node) {
      NodeVisit visit{.node = node, .children = shapes.child_counts[node]};
      if (!path_.empty()) {
        visit.parent = path_.back().node;
        visit.ordinal = path_.back().children_seen++;
        visit.slot = shapes.arity == kOrdered ? visit.ordinal : shapes.slots[node];
      }
      enter(visit);
      if (!path_.empty()) path_.back().next_slot = visit.slot + 1;
      path_.push_back(visit);
      while (!path_.empty() && path_.back().children_seen == path_.back().children) {
        visit = path_.back();
        path_.pop_back();
        leave(visit);
      }
    }
  }

  // During `enter` or `leave`: the node's ancestors, from the root down.
  const std::vector<NodeVisit>& ancestors() const { return path_; }

 private:
  std::vector<NodeVisit> path_;
};

}  // namespace treepack
