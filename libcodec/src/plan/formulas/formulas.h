// Finds formulas that predict a column of numbers.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plan/formulas/formula_estimator.h"

namespace treepack {

struct Proposal : Prediction {
  double saving = 0;  // Bits.
};

struct Neighbours {
  std::span<const std::uint32_t> columns;  // Ready, and worth looking at.
  std::span<const Origin> keys;            // What values may be grouped by.
  bool thorough = false;                   // The search may be long.
};

// Shorter columns cannot repay a formula.
inline constexpr std::uint32_t kShortestPredicted = 16;

bool is_integer(const Column& column);
bool is_predictable(const Column& column);
// Other walks cost time in proportion to the block, which only a large share of it repays.
bool may_leave_preorder(const Candidate& candidate);

// A feature from which a column of integers differs by a constant, or nothing.
Formula find_exact_fact(Candidate& candidate);

// Those that use only the shapes and the column itself. `keys` may be grouped by.
std::vector<Proposal> propose_from_itself(FormulaEstimator& estimator,
                                          std::span<const Origin> keys);
// Those that use one of the `others`, which must be ready.
std::vector<Proposal> propose_from_others(FormulaEstimator& estimator,
                                          std::span<const std::uint32_t> others);
// Adds the prediction if it saves anything.
void propose(FormulaEstimator& estimator, Prediction prediction, std::vector<Proposal>& proposals);

// One falling back on the other where it predicts nothing, or `base` if that is no better.
Proposal with_fallback(FormulaEstimator& estimator, const Proposal& base, const Prediction& other);

// The best of them, with others to fall back on where it predicts nothing.
Proposal combine(FormulaEstimator& estimator, std::vector<Proposal> proposals);

// The best of all those. `foreseen` is one more to try, and may be empty.
Proposal best_formula(FormulaEstimator& estimator, const Neighbours& neighbours,
                      const Prediction& foreseen);

struct FoundFormula {
  Prediction prediction;  // Empty if none saves enough to be worth trying.
  bool is_sure = false;   // It pays so clearly that doing without need not be tried.
};
FoundFormula find_formula(Candidate& candidate, const Repetition& repetition,
                          const Prediction& foreseen, const Neighbours& neighbours);

// The other columns that a formula reads.
std::vector<std::uint32_t> columns_read(const Formula& formula);

// `column` and those of `others` that hold numbers under the same name, as when inner nodes and
// leaves print one quantity in two ways. At most two.
std::vector<std::uint32_t> namesakes(const ForestData& forest, std::uint32_t column,
                                     std::span<const std::uint32_t> others);

}  // namespace treepack
