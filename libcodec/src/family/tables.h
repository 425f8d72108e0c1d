// Format: families.md, "Counts and indexes".
// The generating function of every term of a Grammar.
#pragma once

#include <cstdint>
#include <vector>

#include "family/grammar.h"
#include "family/series/series.h"

namespace treepack {

enum class Keep { all_terms, roots };

// Indexed by TermId, with sizes below `precision`. Terms that are not kept are left zero.
std::vector<Series> solve_grammar(const Grammar& grammar, const SeriesRing& ring,
                                  std::size_t precision, Keep keep);

// What `solve_grammar` will take, known before it starts. Work is in the steps of a Budget.
struct TableCost {
  std::uint64_t memory = 0;
  std::uint64_t work = 0;
};

// `modulus_bits` is 0 for exact coefficients.
TableCost estimate_tables(const Grammar& grammar, std::size_t precision, Keep keep,
                          std::size_t modulus_bits = 0);

}  // namespace treepack
