// Tables of exact counts: of a family's trees, and of whatever a functional equation describes. For
// one count, `Family::count` is simpler.
//
// Calls share nothing, so any number may run at once. They use GMP, which aborts if memory runs
// out; their cost is checked against the limits first.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "treepack/error.h"
#include "treepack/limits.h"

namespace treepack {

enum class CountBy {
  size,      // One count for a size.
  height,    // One for each height that occurs. For avl, red-black and btree.
  strahler,  // One for each Strahler number that occurs. For binary.
};

struct CountOptions {
  // In decimal, and 2 or more; it reaches much larger sizes. Empty gives exact counts.
  std::string modulus{};
  // Count each size from 0 up, and not only the one given.
  bool up_to = false;
  CountBy by = CountBy::size;
  Limits limits{};
};

struct Count {
  std::uint64_t size = 0;
  std::uint64_t group = 0;  // The height or the Strahler number, if counting by one.
  std::string number;       // In decimal. An equation's may be negative, or a fraction: "-1/6".
};

// Takes counts by rising size and group, on the calling thread. Returns false to stop; must not
// throw.
using CountVisitor = std::function<bool(const Count&)>;

// `family` is a name that `Family::named` takes, or "increasing": full binary trees labelled so
// that labels rise from the root.
TREEPACK_EXPORT Status count_trees(std::string_view family, std::uint64_t size,
                                   const CountVisitor& visit,
                                   const CountOptions& options = {}) noexcept;

// The coefficient of x^size in the power series that solves an equation such as "A = x + A^2". A
// `syntax` error has the column at fault. No solution, or more than one, is `misuse`.
TREEPACK_EXPORT Status count_by_equation(std::string_view equation, std::uint64_t size,
                                         const CountVisitor& visit,
                                         const CountOptions& options = {}) noexcept;

}  // namespace treepack
