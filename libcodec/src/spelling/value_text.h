// Format: layout.md, "Spellings".
// The values of a column as text.
#pragma once

#include <cstdint>
#include <string>

#include "base/budget.h"
#include "forest/column.h"
#include "treepack/forest.h"

namespace treepack {

// Appends value `index` as its source spelled it, escapes and all, without quotes.
void put_spelled(const Column& column, std::uint32_t index, std::string& out);

// Appends a number or a boolean as JSON would have it (or NaN, Infinity, -Infinity), with the
// digits that its source had.
void put_plain_number(const Column& column, std::uint32_t index, std::string& out);

// Drops the hidden columns, and makes labels bytes.
Forest forest_for_users(ForestData decoded, Budget budget);

}  // namespace treepack
