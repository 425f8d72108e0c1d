// Format: families.md, "The linear-time coding".
// The linear-time coding: each option taken, arithmetic-coded with the frequencies seen so far in
// the same choice. A layered family has its own choices at each height, and the uniform
// distribution is all but a product of such frequencies, so the cost stays near the exact index.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/range_coder.h"
#include "family/derivation.h"

namespace treepack {

template <class Coder>
class ChoiceCoder {
 public:
  ChoiceCoder(const Grammar& grammar, Coder& coder)
      : grammar_(grammar), coder_(coder), tallies_(grammar.options().size()) {}

  void encode(const Derivation& derivation) {
    code_height(derivation.height);
    for (const OptionId option : derivation.options) {
      code_option(grammar_.options()[option].choice, option);
    }
  }

  void decode(Grower& grower) {
    const std::uint32_t height = code_height(0);
    require(height < grammar_.roots().size(), "a tree is too high for its size");
    for (grower.start(height); !grower.done();) {
      const Option& option = grammar_.options()[code_option(grower.next_choice(), 0)];
      // From here on, every node would have the most children, and only layers can end that.
      require(!coder_.is_spent() || option.positions == 0 || grammar_.definition().layered,
              "the shapes end before their nodes do");
      grower.take(option);
    }
  }

  // The same coding for a list of degrees, which has one choice, and an option for each node.
  void encode_degrees(std::span<const std::uint32_t> child_counts) {
    const TermId choice = grammar_.roots()[0];
    if (option_of_degree_.empty()) list_degrees(grammar_.terms()[choice]);
    for (const std::uint32_t children : child_counts) {
      if (children >= option_of_degree_.size() || option_of_degree_[children] == kNoOption) {
        fail(ErrorKind::misuse, "a node's degree is not in its family");
      }
      code_option(choice, option_of_degree_[children]);
    }
  }

  // Appends to `child_counts`. False if the tree is not of this size.
  bool decode_degrees(std::uint32_t size, std::vector<std::uint32_t>& child_counts) {
    const TermId choice = grammar_.roots()[0];
    std::uint64_t open = 1;
    for (; size > 0; --size) {
      if (open == 0) return false;
      const std::uint32_t children = grammar_.options()[code_option(choice, 0)].positions;
      if (children > 0 && coder_.is_spent()) return false;
      child_counts.push_back(children);
      open = open - 1 + children;
    }
    return open == 0;
  }

 private:
  // No tree of 2^31 nodes in a layered family is this high.
  static constexpr std::uint32_t kHeights = 48;
  static constexpr OptionId kNoOption = UINT32_MAX;

  struct Tally {
    std::uint64_t ones = 0;
    std::uint64_t all = 0;
  };

  void list_degrees(const GrammarTerm& choice) {
    OptionId id = choice.first_option;
    for (const Option& option : grammar_.options_of(choice)) {
      option_of_degree_.resize(option.positions, kNoOption);
      option_of_degree_.push_back(id++);
    }
  }

  std::uint32_t code_height(std::uint32_t height) {
    return grammar_.definition().layered ? coder_.uniform(height, kHeights) : 0;
  }

  // Bisects the choice's options. Each cut falls before a different option, which keeps its tally.
  OptionId code_option(TermId choice, OptionId option) {
    const GrammarTerm& term = grammar_.terms()[choice];
    OptionId low = term.first_option;
    for (OptionId end = low + term.option_count; end - low > 1;) {
      const OptionId cut = low + (end - low) / 2;
      Tally& tally = tallies_[cut];
      const std::uint64_t chance = ((2 * tally.ones + 1) << kProbabilityBits) / (2 * tally.all + 2);
      const bool above =
          coder_.bit(option >= cut, static_cast<std::uint32_t>(std::max<std::uint64_t>(chance, 1)));
      // A branch, so that the next division can start before this decision is known.
      if (above) {
        ++tally.ones;
        low = cut;
      } else {
        end = cut;
      }
      ++tally.all;
    }
    return low;
  }

  const Grammar& grammar_;
  Coder& coder_;
  std::vector<Tally> tallies_;
  std::vector<OptionId> option_of_degree_;
};

}  // namespace treepack
