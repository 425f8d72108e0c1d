// A value in another type, where that loses nothing.
#pragma once

#include <cstdint>
#include <string>

#include "forest/column.h"

namespace treepack::record {

// Absent if the type cannot hold it. A float holds a decimal if printing it gives the same digits,
// and `bytes` hold anything as it was spelled, which is left in `text`. Requires another type than
// the column's.
Value exact_value(const Column& column, std::uint32_t index, Type type, std::string& text);

}  // namespace treepack::record
