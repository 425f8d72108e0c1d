// Evaluation of an Expression together with its derivatives by the unknown.
#pragma once

#include <cstddef>
#include <vector>

#include "family/series/equation.h"

namespace treepack {

struct Linearized {
  Series value;
  // The derivative by the unknown at each argument.
  std::vector<Series> slopes;
};

// The unknown at argument i has the value `unknowns[i]`. Slopes are found to `slope_precision`.
Linearized linearize(const Expression& expression, const std::vector<Series>& unknowns,
                     const SeriesRing& ring, std::size_t precision, std::size_t slope_precision);

// Whether the expression has degree 1 at most in the unknown, judged by its form.
bool is_linear(const Expression& expression);

}  // namespace treepack
