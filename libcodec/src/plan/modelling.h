// Chooses how to model a column, by estimating and then trying recipes on a part of it.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "plan/formulas.h"

namespace treepack {

// `foreseen` is the formula that the order of the columns allows for, and may be empty.
Recipe choose_model(Candidate& candidate, const Prediction& foreseen, const Neighbours& neighbours);

// The section for the strings of a column of bytes.
std::string model_strings(Candidate& candidate, const Neighbours& neighbours);

}  // namespace treepack
