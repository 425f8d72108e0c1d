// Picks the contexts that best predict a run of symbols.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "column/block_so_far.h"
#include "column/recipe.h"
#include "plan/candidate.h"

namespace treepack {

struct SymbolRun {
  std::vector<std::uint32_t> indexes;  // Of the column's values, in the order of its walk.
  std::vector<std::uint64_t> symbols;
  double raw_bits = 0;  // What those values cost beside their symbols.
  double scale = 1;     // How many times longer the whole is.
};

// For `count` values from the middle of the walk. `formula` may be empty.
SymbolRun symbols_of(OwnColumn& own_column, const Repetition& repetition, const Formula& formula,
                     std::uint32_t count);

// Everything that the column's values might depend on. `others` must be ready.
std::vector<Operand> context_operands(OwnColumn& own_column, std::span<const std::uint32_t> others);

// Those, and the more distant ones that only a long search can afford. `keys` may be grouped by.
std::vector<Operand> wide_context_operands(OwnColumn& own_column,
                                           std::span<const std::uint32_t> others,
                                           std::span<const Origin> keys);

// At most `most`, each of which pays for the bytes and the time that it takes.
std::vector<Context> choose_contexts(OwnColumn& own_column, const SymbolRun& run,
                                     std::span<const Operand> operands, std::size_t most);

struct ContextIdeas {
  std::vector<Context> chosen;
  std::vector<Context> spare;  // Nearly as good, so a trial may prefer them.
};
// A longer search, for contexts that save anything much at all.
// The operands are sifted on `glance`, a shorter run.
ContextIdeas explore_contexts(OwnColumn& own_column, const SymbolRun& glance, const SymbolRun& run,
                              std::span<const Operand> operands);

}  // namespace treepack
