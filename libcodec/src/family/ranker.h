// Format: families.md, "Counts and indexes".
// Rank and unrank for any Grammar, from its tables.
//
// Trees of one size are ordered by height; a choice by its options; and a pair by the size of its
// left part, then by the left part, then by the right part.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "family/derivation.h"
#include "family/series/series.h"

namespace treepack {

// The largest size, in nodes or leaves, that has an exact index.
inline constexpr std::uint32_t kMaxIndexedSize = 10'000;

// Fails with `over_limit` above it.
void check_index_limit(std::uint32_t size);

// Not for several threads at once: it reuses its numbers.
class Ranker {
 public:
  // Charges the budget for the tables and then builds them. Keeps a reference to the grammar.
  Ranker(const Grammar& grammar, std::uint32_t max_size, Budget& budget);

  const mpz_class& count(std::uint32_t size) const { return totals_[size]; }

  // The result lasts until the next call.
  const mpz_class& rank(const Derivation& derivation);
  // Requires index < count(size).
  void unrank(std::uint32_t size, const mpz_class& index, Grower& grower);

  // Budget steps for one `rank` or `unrank`, at worst.
  static std::uint64_t work_per_tree(const Definition& definition, std::uint64_t size);

 private:
  // A member of a term, by its size and its index among those of that size.
  struct Item {
    TermId term = 0;
    std::size_t size = 0;
    mpz_class index;
  };
  struct Span {
    std::size_t low;
    std::size_t high;
  };

  Item& push(TermId term, std::size_t size);
  Span left_sizes(const GrammarTerm& pair, std::size_t size) const;
  void join_sequence(TermId term, std::size_t first);
  void join_pair(TermId term, Item& left, const Item& right);
  std::size_t find_left_size(const GrammarTerm& pair, Item& item);
  void split_pair();

  const Grammar& grammar_;
  std::vector<Series> tables_;
  Series totals_;
  std::vector<Item> stack_;
  std::size_t depth_ = 0;
  mpz_class product_;
  mpz_class scratch_;
};

}  // namespace treepack
