// Format: families.md, "Counts and indexes".

#include "family/tables.h"

#include <algorithm>
#include <cmath>

#include "family/series/kronecker.h"

namespace treepack {
namespace {

// Newton's method evaluates each product about this many times over, derivatives included.
constexpr double kNewtonPasses = 4;
// The products' worth of work that it spends besides, on the inverse and the correction.
constexpr double kNewtonProducts = 2;
// Copies of the longest series that a product holds while it is made.
constexpr double kProductCopies = 12;

Series sum_of_options(const Grammar& grammar, const GrammarTerm& choice, const SeriesRing& ring,
                      const std::vector<Series>& tables, std::size_t precision) {
  Series sum;
  for (const Option& option : grammar.options_of(choice)) {
    ring.accumulate(sum, tables[option.children], option.weight, precision);
  }
  return sum;
}

// For each term, the terms that nothing after it needs.
std::vector<std::vector<TermId>> last_uses(const Grammar& grammar) {
  const auto& terms = grammar.terms();
  std::vector<TermId> last_user(terms.size());
  for (TermId id = 0; id < terms.size(); ++id) {
    last_user[id] = id;
    if (terms[id].is_pair()) last_user[terms[id].left] = last_user[terms[id].right] = id;
    for (const Option& option : grammar.options_of(terms[id])) last_user[option.children] = id;
  }
  std::vector<std::vector<TermId>> released(terms.size());
  for (TermId id = 1; id < terms.size(); ++id) {
    if (!std::ranges::binary_search(grammar.roots(), id)) released[last_user[id]].push_back(id);
  }
  return released;
}

void solve_layers(const Grammar& grammar, const SeriesRing& ring, std::size_t precision, Keep keep,
                  std::vector<Series>& tables) {
  const auto released = last_uses(grammar);
  for (TermId id = 1; id < tables.size(); ++id) {
    const GrammarTerm& term = grammar.terms()[id];
    tables[id] = term.is_pair() ? ring.multiply(tables[term.left], tables[term.right], precision)
                                : sum_of_options(grammar, term, ring, tables, precision);
    if (keep == Keep::all_terms) continue;
    for (const TermId spent : released[id]) tables[spent] = {};
  }
}

void multiply_pairs(const Grammar& grammar, const SeriesRing& ring, std::size_t precision,
                    std::vector<Series>& tables) {
  for (TermId id = 1; id < tables.size(); ++id) {
    const GrammarTerm& term = grammar.terms()[id];
    if (term.is_pair())
      tables[id] = ring.multiply(tables[term.left], tables[term.right], precision);
  }
}

// The derivative of the root's options by the root itself.
Series slope_at(const Grammar& grammar, const SeriesRing& ring, std::size_t precision,
                const std::vector<Series>& tables) {
  const TermId root = grammar.roots()[0];
  std::vector<Series> slopes(tables.size());
  slopes[root] = ring.monomial(1);
  for (TermId id = root + 1; id < tables.size(); ++id) {
    const GrammarTerm& pair = grammar.terms()[id];
    slopes[id] = ring.add(ring.multiply(slopes[pair.left], tables[pair.right], precision),
                          ring.multiply(tables[pair.left], slopes[pair.right], precision));
  }
  return sum_of_options(grammar, grammar.terms()[root], ring, slopes, precision);
}

// Newton's method on T = F(x, T).
void solve_recursion(const Grammar& grammar, const SeriesRing& ring, std::size_t precision,
                     Keep keep, std::vector<Series>& tables) {
  const GrammarTerm& root = grammar.terms()[grammar.roots()[0]];
  Series& trees = tables[grammar.roots()[0]];
  trees = sum_of_options(grammar, root, ring, tables, 1);
  for (const std::size_t step : doubling_steps(precision)) {
    multiply_pairs(grammar, ring, step, tables);
    const Series error = ring.subtract(sum_of_options(grammar, root, ring, tables, step), trees);
    const Series pivot = ring.subtract(ring.monomial(1), slope_at(grammar, ring, step / 2, tables));
    ring.accumulate(trees, ring.multiply(error, ring.inverse(pivot, step / 2), step), 0, step);
  }
  if (keep == Keep::all_terms) multiply_pairs(grammar, ring, precision, tables);
}

std::uint64_t saturated(double amount) {
  return static_cast<std::uint64_t>(std::min(amount, 1e18));
}

}  // namespace

std::vector<Series> solve_grammar(const Grammar& grammar, const SeriesRing& ring,
                                  std::size_t precision, Keep keep) {
  std::vector<Series> tables(grammar.terms().size());
  tables[Grammar::kNoTrees] = ring.monomial(1);
  if (grammar.definition().layered) {
    solve_layers(grammar, ring, precision, keep, tables);
  } else {
    solve_recursion(grammar, ring, precision, keep, tables);
  }
  return tables;
}

TableCost estimate_tables(const Grammar& grammar, std::size_t precision, Keep keep,
                          std::size_t modulus_bits) {
  const Definition& family = grammar.definition();
  double stored = 0;
  double largest = 0;
  double work = 0;
  for (const GrammarTerm& term : grammar.terms()) {
    const std::uint64_t end = std::min<std::uint64_t>(term.max_size + 1, precision);
    if (term.min_size >= end) continue;
    const auto length = static_cast<double>(end - term.min_size);
    const double bits = modulus_bits > 0 ? 2.0 * static_cast<double>(modulus_bits)
                                         : family.bits_per_size * static_cast<double>(end) +
                                               std::min<double>(term.trees, 2 * length);
    const double limbs = length * (bits / 64 + 1);
    const double bytes = limbs * 5 + length * kBytesPerCoefficient;
    stored += bytes;
    largest = std::max(largest, bytes);
    if (term.is_pair()) work += (limbs + length) * kStepsPerProductLimb;
    if (!family.layered && term.trees == 1) work += limbs * kStepsPerProductLimb * kNewtonProducts;
    work += limbs * term.option_count;
  }
  if (!family.layered) {
    stored *= 2;
    work *= kNewtonPasses;
  } else if (keep == Keep::roots) {
    stored /= 2;
  }
  return {saturated(stored + largest * kProductCopies), saturated(work)};
}

}  // namespace treepack
