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
      grower.take(grammar_.options()[code_option(grower.next_choice(), 0)]);
    }
  }

 private:
  // No tree of 2^31 nodes in a layered family is this high.
  static constexpr std::uint32_t kHeights = 48;

  struct Tally {
    std::uint64_t ones = 0;
    std::uint64_t all = 0;
  };

  std::uint32_t code_height(std::uint32_t height) {
    return grammar_.definition().layered ? coder_.uniform(height, kHeights) : 0;
  }

  // Bisects the choice's options. Each cut falls before a different option, which keeps its tally.
  OptionId code_option(TermId choice, OptionId option) {
    const Term& term = grammar_.terms()[choice];
    OptionId low = term.first_option;
    for (OptionId end = low + term.option_count; end - low > 1;) {
      const OptionId cut = low + (end - low) / 2;
      Tally& tally = tallies_[cut];
      const std::uint64_t chance = ((2 * tally.ones + 1) << kProbabilityBits) / (2 * tally.all + 2);
      const bool above =
          coder_.bit(option >= cut, static_cast<std::uint32_t>(std::max<std::uint64_t>(chance, 1)));
      tally.ones += above;
      ++tally.all;
      (above ? low : end) = cut;
    }
    return low;
  }

  const Grammar& grammar_;
  Coder& coder_;
  std::vector<Tally> tallies_;
};

}  // namespace treepack
