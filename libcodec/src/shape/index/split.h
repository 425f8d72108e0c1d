// Format: shapes.md, "Order 1: split".
// The index by left-subtree size. With subtrees of l and r nodes and t(i) = C(i) * C(l + r - i),
//   index = t(0) + ... + t(l - 1) + index(left) * C(r) + index(right).
// The time is quadratic, so the size is limited.
#pragma once

#include <cstdint>

#include "shape/index/big.h"

namespace treepack {

inline constexpr std::uint32_t kMaxSplitOnes = 100'000;

// `word` is the Dyck word of a binary tree of n nodes.
Big rank_split(const Limb* word, std::uint32_t n);

// Requires index < count = C(n). Fills limbs_for(2 * n) limbs.
void unrank_split(const Big& index, std::uint32_t n, const Big& count, Limb* word);

}  // namespace treepack
