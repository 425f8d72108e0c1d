// Format: families.md, "Grammars".
// A Definition unfolded, height by height, into sums and products of sets of trees.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "base/budget.h"
#include "family/definition.h"

namespace treepack {

using TermId = std::uint32_t;
using OptionId = std::uint32_t;

inline constexpr std::uint32_t kEmptyTree = UINT32_MAX;

// One way to fill a position: a node made by a production, or the empty tree.
struct Option {
  TermId choice;  // The term that offers it.
  std::uint32_t production = kEmptyTree;
  std::uint32_t positions = 0;
  TermId first = 0;         // The choice at its first position,
  TermId later = 0;         // at each later one,
  TermId children = 0;      // and at all of them together.
  std::uint8_t weight = 0;  // What the node adds to a tree's size.
  std::uint8_t mark = 0;
};

// A set of sequences of `trees` trees: the empty sequence, a choice among options, or a pair of
// shorter sequences.
struct GrammarTerm {
  std::uint32_t trees = 0;
  OptionId first_option = 0;
  std::uint32_t option_count = 0;
  TermId left = 0;
  TermId right = 0;
  // Bounds on the size; they saturate far above any real one.
  std::uint64_t min_size = 0;
  std::uint64_t max_size = 0;

  bool is_pair() const { return trees > 1; }
};

// Every term comes after its parts, except that a family without layers refers back to its root.
class Grammar {
 public:
  static constexpr TermId kNoTrees = 0;

  // Has every height that a tree of at most `max_size` can reach.
  Grammar(Definition definition, std::uint64_t max_size, Budget& budget);

  const Definition& definition() const { return definition_; }
  const std::vector<GrammarTerm>& terms() const { return terms_; }
  const std::vector<Option>& options() const { return options_; }
  std::span<const Option> options_of(const GrammarTerm& choice) const {
    return std::span(options_).subspan(choice.first_option, choice.option_count);
  }
  // The whole trees of each height; a single term if there are no layers.
  const std::vector<TermId>& roots() const { return roots_; }

 private:
  void add_layers(std::uint64_t max_size, Budget& budget);
  void add_recursion();
  TermId add_choice(std::vector<Option> options);
  std::vector<Option> options_at(Sorts sorts, std::uint32_t height);
  Option node_option(std::uint32_t production, TermId first, TermId later);
  TermId sequence(TermId first, TermId later, std::uint32_t trees);

  Definition definition_;
  std::vector<GrammarTerm> terms_{GrammarTerm{}};
  std::vector<Option> options_;
  std::vector<TermId> roots_;
  std::map<std::pair<Sorts, std::uint32_t>, TermId> choices_;
  std::map<std::tuple<TermId, TermId, std::uint32_t>, TermId> sequences_;
};

}  // namespace treepack
