// Format: models.md, "The value model".
// The value coding of modelled blocks. A value with a prediction is coded as its distance from
// that; any other as a guessed earlier value, as one seen before, or in full.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

// Codes the first `count` values of the walk: fewer than all only to try a recipe. `questions` is
// set to how many the mixer was asked.
std::string encode_modelled(OwnColumn& own_column, const Recipe& recipe, std::uint32_t count,
                            std::uint64_t* questions = nullptr);

// Fills in the words and exponents of `column`, the own column. Strings are numbered by
// their first use in the walk.
void decode_modelled(std::string_view bytes, OwnColumn& own_column, const Recipe& recipe,
                     Column& column);

}  // namespace treepack
