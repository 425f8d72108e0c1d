// Compares recipes for a column by coding a part of it with each.
#pragma once

#include <cmath>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "plan/candidate.h"

namespace treepack {

// Enough values for contexts with many keys to show their worth, at a fraction of the coding time.
std::uint32_t trial_size(std::uint32_t size, bool thorough);

// Keeps whichever recipe has coded the start of the column in the fewest bytes.
class Trials {
 public:
  // With `thorough`, each context must also repay a share of the time that it takes to decode.
  Trials(Candidate& candidate, bool thorough) : candidate_(candidate), thorough_(thorough) {}

  const Recipe& best() const { return best_; }
  // What the whole column would take under it.
  double bytes() const { return fewest_; }

  // These tell whether the recipe is now the best.
  bool attempt(Recipe recipe);
  template <class Change>
  bool vary(Change change) {
    Recipe recipe = best_;
    change(recipe);
    return attempt(std::move(recipe));
  }

 private:
  Candidate& candidate_;
  bool thorough_;
  std::set<std::string> tried_;  // As they are written.
  Recipe best_;
  double fewest_ = HUGE_VAL;
};

}  // namespace treepack
