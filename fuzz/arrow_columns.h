// Arrow columns of every type that can be stored, made from a fuzzer's choices.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "hand_table.h"
#include "harness.h"

namespace treepack::fuzz {

// Each as `show_cells` has it.
using CellTexts = std::vector<std::string>;

struct ChosenColumn {
  hand::Parts parts;
  // What a TableReader should give for each cell.
  CellTexts texts;
  CellType type = CellType::text;
  unsigned list_depth = 0;
};

ChosenColumn choose_column(Choices& choices, std::size_t rows);

}  // namespace treepack::fuzz
