// Stored values as the strict UTF-8 that Arrow's consumers count on.
#pragma once

#include <string>
#include <string_view>

#include "base/budget.h"
#include "forest/column.h"

namespace treepack {

// Halves of surrogate pairs, which JSON and UTF-16 can hold, become U+FFFD.
std::string with_no_surrogates(std::string utf8);

// Whether it is a column of strings that need no change.
bool is_valid_text(const Column& column);
// Only `words` and `strings` are set. Bytes that are not UTF-8 are read as Windows-1252. Numbers
// are as their source spelled them, or as in JSON if they had none.
Column as_valid_text(const Column& column, bool has_source, Budget& budget);

// Takes the work of spelling out each of the values, which repeats can make far more than the
// block's size.
void charge_spellings(const Column& column, Budget& budget);

}  // namespace treepack
