// Predicts a column of integers by cases. A rule is a term, such as a relative's value or a short
// sum, and perhaps a test; the first rule that applies gives the prediction.
#pragma once

#include <vector>

#include "plan/formulas/formulas.h"

namespace treepack {

struct FoundRules : Prediction {
  // Of the whole column under the rules. It is rough, and compares only with others of its kind.
  double bits = 0;
};

// Whether the column is of integers, and long enough to repay the search.
bool may_follow_rules(const Column& column);

// For each walk that is worth trying, the best first. A formula is empty if no rule helps.
std::vector<FoundRules> find_rules(Candidate& candidate, const Neighbours& neighbours);

}  // namespace treepack
