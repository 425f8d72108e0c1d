// Writes a template again, for columns that have other numbers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "layout/program.h"

namespace treepack {

// From `first` up to, and without, `last`. A row has a value in at most one of them.
struct ColumnRun {
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

// What each column or field has become. One that had no values may have become nothing.
using Renumbering = std::vector<ColumnRun>;

std::string renumbered(std::span<const Step> steps, const Renumbering& columns);

}  // namespace treepack
