// Chooses how to model a column, by estimating and then trying recipes on a part of it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "plan/formulas/formulas.h"

namespace treepack {

// `foreseen` is the formula that the order of the columns allows for, and may be empty.
Recipe choose_model(Candidate& candidate, const Prediction& foreseen, const Neighbours& neighbours);

// The string that a column's strings most often start as, if any does often enough. `first_uses` is
// from find_first_uses, and `others` must be ready.
std::optional<Operand> best_likeness(OwnColumn& own_column,
                                     std::span<const std::uint32_t> first_uses,
                                     std::span<const std::uint32_t> others);

// The section for the strings of a column of bytes.
std::string model_strings(Candidate& candidate, const Neighbours& neighbours);

}  // namespace treepack
