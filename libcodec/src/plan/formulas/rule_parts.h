// What rules for a column of integers are made of, each worked out on a sample of the column.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

// base * factor + added - subtracted
struct RuleTerm {
  Operand base;
  double factor = 1;
  std::optional<Operand> added;
  std::optional<Operand> subtracted;
  std::vector<double> values;  // NaN where it predicts nothing.
};

// Whether an operand differs from another, or else from a constant. An absent one never does.
struct RuleTest {
  Operand operand;
  std::optional<Operand> other;
  double constant = 0;
  std::vector<std::uint8_t> differs;
};

struct RuleParts {
  // `sample` holds indexes of the own column. `others` must be ready.
  RuleParts(OwnColumn& own_column, std::span<const std::uint32_t> sample,
            std::span<const std::uint32_t> others, std::span<const Origin> keys);

  std::vector<double> targets;
  std::vector<RuleTerm> terms;
  std::vector<RuleTest> tests;
};

}  // namespace treepack
