// Format: shapes.md, "The section".
// A block's shape section, in whichever form suits it.
#pragma once

#include <cstdint>
#include <string>

#include "block/block.h"
#include "block/head.h"
#include "column/features.h"
#include "plan/tradeoff.h"
#include "treepack/options.h"

namespace treepack {

struct CodedShapes {
  ShapeForm form = ShapeForm::catalan;
  std::string section;
  ShapeExtras extras;
  std::uint32_t leaf_label_column = kNoColumn;  // Whose numbers the section holds.
};

// `first_tree` only numbers trees in messages.
CodedShapes code_shapes(const ForestData& forest, const WriteOptions& options,
                        std::uint64_t first_tree, const Tradeoff& tradeoff);

// Leaves a family's marks in the shapes. Fills in the shapes' part of `report`, if there is one.
Shapes read_shapes(const Head& head, std::uint32_t trees, Budget& budget, ShapeExtras& extras,
                   BlockReport* report = nullptr);

}  // namespace treepack
