// Format: families.md, "Grammars".

#include "family/grammar.h"

#include <algorithm>
#include <set>

#include "base/bytes.h"

namespace treepack {
namespace {

constexpr std::uint64_t kUnbounded = std::uint64_t{1} << 62;

std::uint64_t saturating_sum(std::uint64_t a, std::uint64_t b) {
  return std::min(a + b, kUnbounded);
}

// Each production makes a few options, and each of those a pair of terms for every halving.
void charge_one_layer(const Definition& definition, Budget& budget) {
  const std::uint64_t most = definition.productions.back().positions;
  const std::uint64_t productions = definition.productions.size();
  const std::uint64_t pieces = 2 * productions + std::min(most, 2 * productions * bit_length(most));
  budget.take_memory(pieces, 160);
  budget.take_work(pieces, 100);
}

}  // namespace

Grammar::Grammar(Definition definition, std::uint64_t max_size, Budget& budget)
    : definition_(std::move(definition)) {
  if (definition_.layered) {
    add_layers(std::min(max_size, kUnbounded - 1), budget);
  } else {
    charge_one_layer(definition_, budget);
    add_recursion();
  }
}

void Grammar::add_layers(std::uint64_t max_size, Budget& budget) {
  std::set<Sorts> wanted{definition_.root_sorts};
  for (const Production& production : definition_.productions) {
    wanted.insert({production.first.sorts, production.later.sorts});
  }
  for (std::uint32_t height = 0;; ++height) {
    charge_one_layer(definition_, budget);
    // In rising order, so that a child as high as its parent is made before it.
    for (const Sorts sorts : wanted) {
      const TermId choice = add_choice(options_at(sorts, height));
      choices_[{sorts, height}] = choice;
    }
    const TermId root = choices_[{definition_.root_sorts, height}];
    if (terms_[root].min_size > max_size) return;
    roots_.push_back(root);
  }
}

void Grammar::add_recursion() {
  const auto root = static_cast<TermId>(terms_.size());
  const bool may_be_empty = definition_.arity != kOrdered;
  terms_.push_back({.trees = 1, .min_size = may_be_empty ? 0U : 1U, .max_size = kUnbounded});
  if (may_be_empty) options_.push_back({});
  for (std::uint32_t production = 0; production < definition_.productions.size(); ++production) {
    options_.push_back(node_option(production, root, root));
  }
  for (Option& option : options_) option.choice = root;
  terms_[root].option_count = static_cast<std::uint32_t>(options_.size());
  roots_.push_back(root);
}

TermId Grammar::add_choice(std::vector<Option> options) {
  const auto id = static_cast<TermId>(terms_.size());
  GrammarTerm choice{.trees = 1,
                     .first_option = static_cast<OptionId>(options_.size()),
                     .option_count = static_cast<std::uint32_t>(options.size()),
                     .min_size = kUnbounded};
  for (Option& option : options) {
    const GrammarTerm& children = terms_[option.children];
    choice.min_size = std::min(choice.min_size, saturating_sum(children.min_size, option.weight));
    choice.max_size = std::max(choice.max_size, saturating_sum(children.max_size, option.weight));
    option.choice = id;
    options_.push_back(option);
  }
  terms_.push_back(choice);
  return id;
}

std::vector<Option> Grammar::options_at(Sorts sorts, std::uint32_t height) {
  std::vector<Option> options;
  if (height == 0 && definition_.arity != kOrdered && (sorts & kPlain) != 0) options.push_back({});
  for (std::uint32_t number = 0; number < definition_.productions.size(); ++number) {
    const Production& production = definition_.productions[number];
    const ChildRule& first = production.first;
    const ChildRule& later = production.later;
    if ((production.sort & sorts) == 0) continue;
    if (production.positions == 0) {
      if (height == 0) options.push_back(node_option(number, kNoTrees, kNoTrees));
    } else if (height >= first.drop && height >= later.drop) {
      options.push_back(node_option(number, choices_.at({first.sorts, height - first.drop}),
                                    choices_.at({later.sorts, height - later.drop})));
    }
  }
  return options;
}

Option Grammar::node_option(std::uint32_t production, TermId first, TermId later) {
  const Production& rule = definition_.productions[production];
  return {.production = production,
          .positions = rule.positions,
          .first = first,
          .later = later,
          .children = sequence(first, later, rule.positions),
          .weight = !definition_.sized_by_leaves || rule.positions == 0,
          .mark = rule.mark};
}

// NOLINTNEXTLINE(misc-no-recursion): `trees` halves at each call.
TermId Grammar::sequence(TermId first, TermId later, std::uint32_t trees) {
  if (trees <= 1) return trees == 0 ? kNoTrees : first;
  const auto known = sequences_.find({first, later, trees});
  if (known != sequences_.end()) return known->second;
  const TermId left = sequence(first, later, trees / 2);
  const TermId right = sequence(later, later, trees - trees / 2);
  terms_.push_back({.trees = trees,
                    .left = left,
                    .right = right,
                    .min_size = saturating_sum(terms_[left].min_size, terms_[right].min_size),
                    .max_size = saturating_sum(terms_[left].max_size, terms_[right].max_size)});
  return sequences_[{first, later, trees}] = static_cast<TermId>(terms_.size() - 1);
}

}  // namespace treepack
