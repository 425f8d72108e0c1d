// Format: families.md, "Grammar trees".
// A tree as the option taken at each of its positions, in preorder, and the way back.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/failure.h"
#include "family/grammar.h"
#include "family/membership.h"

namespace treepack {

struct Derivation {
  std::uint32_t height = 0;
  std::vector<OptionId> options;
};

// The positions of one tree that are still to be filled; the next is on top.
class OpenPositions {
 public:
  struct Position {
    TermId choice;
    std::uint32_t parent;  // kNoNode at the root.
    std::uint32_t slot;
  };

  void start(TermId root) {
    next_ = {root, kNoNode, 0};
    parents_.clear();
    done_ = false;
  }
  bool done() const { return done_; }
  const Position& next() const { return next_; }

  // Fills the next position; `node` is the number of the node made, if one is.
  void fill(const Option& option, std::uint32_t node) {
    if (option.positions > 0) {
      next_ = {option.first, node, 0};
      if (option.positions > 1) parents_.push_back({{option.later, node, 1}, option.positions});
    } else if (parents_.empty()) {
      done_ = true;
    } else {
      Parent& parent = parents_.back();
      next_ = parent.waiting;
      if (++parent.waiting.slot == parent.positions) parents_.pop_back();
    }
  }

 private:
  struct Parent {
    Position waiting;
    std::uint32_t positions;
  };

  Position next_{};
  std::vector<Parent> parents_;
  bool done_ = true;
};

class Deriver {
 public:
  explicit Deriver(const Grammar& grammar) : grammar_(grammar), matcher_(grammar.definition()) {}

  // Fails with `syntax` for a tree outside the family. The grammar must reach the tree's size.
  // The result lasts until the next call.
  const Derivation& derive(const ShapeView& tree);

 private:
  OptionId option_for(TermId choice, std::uint32_t production) const;

  const Grammar& grammar_;
  Matcher matcher_;
  OpenPositions open_;
  std::vector<std::uint32_t> children_left_;
  Derivation derivation_;
};

// Appends trees to a Shapes, one option at a time. Fails with `corrupt` if they take it past
// its limit of nodes or do not suit its arity. Marks are appended if the family has them.
class Grower {
 public:
  Grower(const Grammar& grammar, Shapes& shapes) : grammar_(grammar), shapes_(shapes) {}

  void limit_nodes(std::uint64_t max_nodes) { max_nodes_ = max_nodes; }
  void start(std::uint32_t height) { open_.start(grammar_.roots()[height]); }
  bool done() const { return open_.done(); }
  TermId next_choice() const { return open_.next().choice; }

  // Ends the tree in the Shapes when this completes it.
  void take(const Option& option) {
    const std::uint32_t node = shapes_.node_count();
    if (option.production != kEmptyTree) add_node(option.mark);
    open_.fill(option, node);
    if (open_.done()) shapes_.end_tree();
  }

 private:
  void add_node(std::uint8_t mark);

  const Grammar& grammar_;
  Shapes& shapes_;
  std::uint64_t max_nodes_ = kMaxNodes;
  OpenPositions open_;
};

}  // namespace treepack
