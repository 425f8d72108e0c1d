// Whether a tree belongs to a family, and if not, where and why.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "family/definition.h"

namespace treepack {

struct Violation {
  std::uint32_t node;  // In preorder, from 0.
  std::string rule;    // Completes "node 7 ...".

  std::string text() const;
};

// A family's size of a tree: its nodes or its leaves.
std::uint32_t size_in(const Definition& definition, const ShapeView& tree);

// Finds the production of each node, from the leaves up, in linear time. The tree's arity need not
// be the family's: the children of an ordered node fill its first positions.
class Matcher {
 public:
  // Keeps a reference to the definition.
  explicit Matcher(const Definition& definition);

  // The empty tree passes. The rest of this object describes the last tree that passed.
  std::optional<Violation> match(const ShapeView& tree);

  const std::vector<std::uint32_t>& productions() const { return productions_; }
  std::uint32_t height() const { return finished_.empty() ? 0 : finished_.back().height; }

 private:
  struct Subtree {
    std::uint32_t node = kNoNode;
    std::uint32_t height = 0;
    Sorts sort = kPlain;
  };
  enum class Fit { yes, wrong_sort, wrong_height };

  std::optional<Violation> place_children(const ShapeView& tree, std::uint32_t node);
  std::optional<Violation> match_node(const ShapeView& tree, std::uint32_t node);
  Fit fit(const Production& production, Subtree& result) const;

  const Definition& definition_;
  // The productions with p positions are those from first_with_[p] up to first_with_[p + 1].
  std::vector<std::uint32_t> first_with_;
  std::vector<std::uint32_t> productions_;
  std::vector<Subtree> finished_;
  std::vector<Subtree> positions_;
};

}  // namespace treepack
