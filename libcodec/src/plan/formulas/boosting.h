// The arithmetic of regression trees, found from the numbers alone. Where some weight w adds up
// over a node's two children, a value v may be their weighted mean, and a gain may follow from
// both:
//
//   G = v (w + lambda)      v = (Gl + Gr) / (wl + wr + lambda)
//   gain = Gl^2 / (wl + lambda) + Gr^2 / (wr + lambda) - (Gl + Gr)^2 / (wl + wr + lambda)
//
// Leaves may have been scaled by a learning rate. Files do not state the constants: they are
// fitted.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plan/formulas/formulas.h"

namespace treepack {

// `estimators` are for the columns to look among, all of them ready. Adds to the proposals of each.
void propose_boosting(std::span<FormulaEstimator> estimators,
                      std::span<std::vector<Proposal>> proposals);

}  // namespace treepack
