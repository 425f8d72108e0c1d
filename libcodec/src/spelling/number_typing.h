// Finds the true type of a column of numbers: the shortest form that prints as the same text.
#pragma once

#include "forest/column.h"
#include "spelling/scanned_numbers.h"

namespace treepack {

struct NumberStyle {
  Type type = Type::int64;
  Spelling spelling;
};

// Goes by the finite tokens. `single` says that the writer is known to print float32.
NumberStyle choose_number_style(const ScannedNumbers& numbers, bool single, bool must_be_float);

// Gives `column` the type and the values. Tokens that are not finite need a float type.
void fill_numbers(ScannedNumbers numbers, const NumberStyle& style, Column& column);

}  // namespace treepack
