// Estimates, from a sample, the bits that a formula would save on a column.
#pragma once

#include <cstdint>
#include <vector>

#include "plan/candidate.h"
#include "plan/formulas/formula_writer.h"

namespace treepack {

class FormulaEstimator {
 public:
  // With `repetition`, a value that repeats is taken to be cheap without any formula.
  FormulaEstimator(Candidate& candidate, const Repetition* repetition);

  Candidate& candidate() const { return candidate_; }
  // Of the whole column, with no formula.
  double plain_bits() const { return plain_bits_; }
  // Negative if it does harm. Includes the cost of stating the formula.
  double saving(const Prediction& prediction);

  // How many low bits are zero in most values of a float64 column, if they are many; else 0.
  unsigned unused_bits() const { return unused_bits_; }

  // The factor by which the formula is typically off, and the round numbers near it.
  std::vector<double> fit_factors(const Prediction& prediction);

 private:
  Candidate& candidate_;
  std::vector<std::uint32_t> sample_;
  std::vector<double> bits_;  // Of each sampled value, with no formula.
  double scale_;
  double plain_bits_ = 0;
  unsigned unused_bits_ = 0;
};

// The median, and what it may be a noisy copy of: a number of few digits, or one's reciprocal.
// Nothing if there are no estimates.
std::vector<double> likely_constants(std::vector<double> estimates);

}  // namespace treepack
