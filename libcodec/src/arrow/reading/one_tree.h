// Copies one tree out of a block, so that converting it costs nothing for the others.
#pragma once

#include <cstdint>
#include <span>

#include "layout/layout.h"

namespace treepack {

// Every column keeps its header, and those in `columns` their values and spellings. The result
// has no templates.
Block copy_tree(const Block& block, std::uint32_t tree, std::span<const std::uint32_t> columns,
                Budget& budget);

}  // namespace treepack
