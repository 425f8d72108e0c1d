#include "family/membership.h"

#include <algorithm>

namespace treepack {
namespace {

std::string has_children(std::uint32_t count) {
  return "has " + std::to_string(count) + (count == 1 ? " child" : " children");
}

}  // namespace

std::string Violation::text() const {
  return "node " + std::to_string(node) + " (in preorder, from 0) " + rule;
}

std::uint32_t size_in(const Definition& definition, const ShapeView& tree) {
  if (!definition.sized_by_leaves) return tree.node_count();
  return static_cast<std::uint32_t>(std::ranges::count(tree.child_counts, 0U));
}

Matcher::Matcher(const Definition& definition) : definition_(definition) {
  const auto count = static_cast<std::uint32_t>(definition.productions.size());
  for (std::uint32_t number = 0; number < count; ++number) {
    first_with_.resize(definition.productions[number].positions + 1, number);
  }
  first_with_.push_back(count);
}

std::optional<Violation> Matcher::match(const ShapeView& tree) {
  finished_.clear();
  productions_.resize(tree.node_count());
  for (std::uint32_t node = tree.node_count(); node-- > 0;) {
    if (auto violation = place_children(tree, node)) return violation;
    if (auto violation = match_node(tree, node)) return violation;
  }
  if (!finished_.empty() && (finished_.back().sort & definition_.root_sorts) == 0) {
    return Violation{0, definition_.rules.root};
  }
  return std::nullopt;
}

// Moves a node's children from the stack, where the first is on top, to their positions.
std::optional<Violation> Matcher::place_children(const ShapeView& tree, std::uint32_t node) {
  const std::uint32_t children = tree.child_counts[node];
  const unsigned arity = definition_.arity;
  if (arity != kOrdered && children > arity) {
    return Violation{node, has_children(children) + ", but the most is " + std::to_string(arity)};
  }
  positions_.assign(arity == kOrdered ? children : arity, Subtree{});
  for (std::uint32_t i = 0; i < children; ++i) {
    const Subtree child = finished_.back();
    finished_.pop_back();
    const std::uint32_t position = tree.slots.empty() ? i : tree.slots[child.node];
    if (position >= positions_.size()) {
      if (arity != kOrdered) return Violation{node, "has a child past the family's last position"};
      const bool is_allowed = std::ranges::any_of(
          definition_.productions, [=](const auto& rule) { return rule.positions == children; });
      return Violation{node, is_allowed
                                 ? "has an empty position before a child, which would be lost"
                                 : has_children(children) + ", but " + definition_.rules.positions};
    }
    positions_[position] = child;
  }
  return std::nullopt;
}

std::optional<Violation> Matcher::match_node(const ShapeView& tree, std::uint32_t node) {
  const std::size_t positions = positions_.size();
  if (positions + 1 >= first_with_.size() || first_with_[positions] == first_with_[positions + 1]) {
    return Violation{
        node, has_children(tree.child_counts[node]) + ", but " + definition_.rules.positions};
  }
  const std::uint8_t mark = definition_.has_marks && !tree.marks.empty() ? tree.marks[node] : 0;
  std::uint32_t of_wrong_sort = kNoNode;
  for (std::uint32_t number = first_with_[positions]; number < first_with_[positions + 1];
       ++number) {
    const Production& production = definition_.productions[number];
    if (production.mark != mark) continue;
    Subtree result{node, 0, production.sort};
    const Fit outcome = fit(production, result);
    if (outcome == Fit::yes) {
      productions_[node] = number;
      finished_.push_back(result);
      return std::nullopt;
    }
    if (outcome == Fit::wrong_sort) of_wrong_sort = result.node;
  }
  if (of_wrong_sort != kNoNode) return Violation{of_wrong_sort, definition_.rules.sort};
  return Violation{node, definition_.rules.height};
}

// Sets the result's height or, if a child has the wrong sort, its node to that child.
Matcher::Fit Matcher::fit(const Production& production, Subtree& result) const {
  bool level = true;
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    const ChildRule& rule = i == 0 ? production.first : production.later;
    if ((positions_[i].sort & rule.sorts) == 0) {
      result.node = positions_[i].node;
      return Fit::wrong_sort;
    }
    const std::uint32_t height = positions_[i].height + rule.drop;
    level = level && (i == 0 || height == result.height);
    result.height = height;
  }
  return level ? Fit::yes : Fit::wrong_height;
}

}  // namespace treepack
