// Chooses how one column's values and strings are coded, as the level asks.
#pragma once

#include <cstddef>

#include "plan/balance.h"
#include "plan/plan.h"

namespace treepack {

// Values or strings that take fewer bytes than this are left plain.
inline constexpr std::size_t kWorthModelling = 24;

// Every feature that has been tried has a table, and in a huge tree they add up to most of memory.
inline void spare_memory(BlockSoFar& so_far) {
  constexpr std::uint32_t kNodesOfHugeBlock = 1 << 22;
  if (so_far.forest().shapes.node_count() >= kNodesOfHugeBlock) so_far.features().forget();
}

// At the default level these leave out the mixer, for which see `try_mixer`.
ValueChoice choose_values(Candidate& candidate, const Prediction& foreseen,
                          const Neighbours& neighbours, const ColumnHints& hints,
                          const Tradeoff& tradeoff);
StringChoice choose_strings(Candidate& candidate, const Neighbours& neighbours,
                            const ColumnHints& hints, const Tradeoff& tradeoff);

}  // namespace treepack
