// Puts columns in an order in which each comes after those that best predict it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plan/formulas/formulas.h"
#include "plan/plan.h"

namespace treepack {

struct ColumnOrder {
  std::vector<std::uint32_t> columns;
  // By column number: the formula over other columns that the order makes possible, if any.
  std::vector<Prediction> predictions;
};

// No column may be ready yet, and none is afterwards.
ColumnOrder order_columns(BlockSoFar& so_far, const ColumnHints& hints);

}  // namespace treepack
