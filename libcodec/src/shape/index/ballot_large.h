// Format: shapes.md, "Order 0: preorder".
// The lexicographic rank of long Dyck words, in O(M(n) log^2 n) time and O(n) space.
#pragma once

#include <cstdint>

#include "shape/index/ballot.h"
#include "shape/index/big.h"

namespace treepack {

// n is the number of ones, and `count` is C(n). `ranker` finishes the end of the word.
Big rank_large(const Limb* word, std::uint32_t n, const Big& count, BallotRanker& ranker);

// Requires rank < count. Fills limbs_for(2 * n) limbs.
void unrank_large(Big rank, std::uint32_t n, const Big& count, Limb* word, BallotRanker& ranker);

}  // namespace treepack
