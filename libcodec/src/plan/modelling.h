// Chooses how to model a column, by estimating and then trying recipes on a part of it.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "plan/formulas.h"

namespace treepack {

struct Neighbours {
  std::span<const std::uint32_t> columns;  // Ready, and worth looking at.
  std::span<const Origin> keys;            // What values may be grouped by.
};

// `formula` is the best found, and may be empty. `sure` says that it clearly pays.
Recipe choose_model(Candidate& candidate, const Repetition& repetition, const Prediction& formula,
                    bool sure, const Neighbours& neighbours);

// The section for the strings of a column of bytes.
std::string model_strings(Candidate& candidate, const Neighbours& neighbours);

}  // namespace treepack
