// The value coding of modelled blocks. A value with a prediction is coded as its distance from
// that; any other as a guessed earlier value, as one seen before, or in full.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "column/recipe.h"
#include "column/surroundings.h"

namespace treepack {

// Codes the first `count` values of the walk: fewer than all only to try a recipe.
std::string encode_modelled(Subject& subject, const Recipe& recipe, std::uint32_t count);

// Fills in the words and exponents of `column`, which is the subject's. Strings are numbered by
// their first use in the walk.
void decode_modelled(std::string_view bytes, Subject& subject, const Recipe& recipe,
                     Column& column);

}  // namespace treepack
