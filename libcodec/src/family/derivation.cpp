// Format: families.md, "Grammar trees".

#include "family/derivation.h"

#include <algorithm>

namespace treepack {

const Derivation& Deriver::derive(const ShapeView& tree) {
  if (const auto violation = matcher_.match(tree)) fail(ErrorKind::syntax, violation->text());
  if (tree.node_count() == 0 && grammar_.definition().arity == kOrdered) {
    fail(ErrorKind::syntax, "the family has no empty tree");
  }
  derivation_.height = matcher_.height();
  derivation_.options.clear();
  children_left_.assign(tree.child_counts.begin(), tree.child_counts.end());
  std::uint32_t node = 0;
  for (open_.start(grammar_.roots().at(derivation_.height)); !open_.done();) {
    const auto [choice, parent, slot] = open_.next();
    const bool holds_node =
        parent == kNoNode
            ? tree.node_count() > 0
            : children_left_[parent] > 0 && (tree.slots.empty() || tree.slots[node] == slot);
    const OptionId option = holds_node ? option_for(choice, matcher_.productions()[node])
                                       : grammar_.terms()[choice].first_option;
    derivation_.options.push_back(option);
    open_.fill(grammar_.options()[option], node);
    if (!holds_node) continue;
    if (parent != kNoNode) --children_left_[parent];
    ++node;
  }
  return derivation_;
}

// A choice lists the empty tree first, if it has it, and then productions in rising order.
OptionId Deriver::option_for(TermId choice, std::uint32_t production) const {
  const GrammarTerm& term = grammar_.terms()[choice];
  const auto options = grammar_.options_of(term);
  const auto found =
      std::partition_point(options.begin(), options.end(), [=](const Option& option) {
        return option.production == kEmptyTree || option.production < production;
      });
  return term.first_option + static_cast<OptionId>(found - options.begin());
}

void Grower::add_node(std::uint8_t mark) {
  require(shapes_.node_count() < max_nodes_, "a tree has more nodes than its block declares");
  const OpenPositions::Position& position = open_.next();
  if (position.parent != kNoNode) {
    const std::uint32_t earlier = shapes_.child_counts[position.parent]++;
    require(shapes_.arity == kOrdered ? position.slot == earlier : position.slot < shapes_.arity,
            "a shape does not suit the arity of its block");
  }
  shapes_.child_counts.push_back(0);
  if (shapes_.arity != kOrdered) shapes_.slots.push_back(static_cast<std::uint8_t>(position.slot));
  if (grammar_.definition().has_marks) shapes_.marks.push_back(mark);
}

}  // namespace treepack
