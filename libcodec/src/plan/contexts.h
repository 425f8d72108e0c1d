// Picks the contexts that best predict a run of symbols.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "column/block_so_far.h"
#include "column/recipe.h"

namespace treepack {

struct SymbolRun {
  std::vector<std::uint32_t> indexes;  // Of the column's values, in the order of its walk.
  std::vector<std::uint64_t> symbols;
  double raw_bits = 0;  // What those values cost beside their symbols.
  double scale = 1;     // How many times longer the whole is.
};

// Everything that the column's values might depend on. `others` must be ready.
std::vector<Operand> context_operands(OwnColumn& own_column, std::span<const std::uint32_t> others);

// At most `most`, each of which pays for the bytes and the time that it takes.
std::vector<Context> choose_contexts(OwnColumn& own_column, const SymbolRun& run,
                                     std::span<const Operand> operands, std::size_t most);

}  // namespace treepack
