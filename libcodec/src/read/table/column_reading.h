// Decides what the cells of a table's column are to be taken for.
#pragma once

#include <optional>
#include <vector>

#include "read/scanner.h"

namespace treepack {

struct ColumnReading {
  Reading reading = Reading::text;
  bool decimal_comma = false;
  // Whether quoted cells are text although the others are not.
  bool quotes_mean_text = false;
  // In a column of numbers, one that stays text because of its separators. If too many do, so does
  // the column.
  std::optional<Token> odd_number;
};

// Quotes say nothing about a cell in a table that `quotes_everything`.
ColumnReading choose_reading(const Scanner& in, const std::vector<Token>& cells, char separator,
                             bool quotes_everything);

}  // namespace treepack
