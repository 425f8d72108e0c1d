#include "family/counting.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/failure.h"
#include "family/series/kronecker.h"
#include "family/tables.h"

namespace treepack {
namespace {

// Above this, a modular count of `degrees` is faster through its series than exactly.
constexpr std::uint32_t kLargestExactDetour = 20'000;

mpz_class count_kary(std::uint64_t arity, std::uint64_t nodes, Budget& budget) {
  const std::uint64_t limbs = nodes * (bit_length(arity) + 1) / 64 + 1;
  const ScopedMemory room(budget, limbs, 128);
  budget.take_work(limbs, 40 * kStepsPerProductLimb);
  mpz_class count;
  mpz_bin_uiui(count.get_mpz_t(), arity * nodes, nodes);
  return count / ((arity - 1) * nodes + 1);
}

// Lagrange inversion: the count is [u^(n-1)] f(u)^n / n, where f(u) sums u^degree. The coefficients
// c of the power follow from f c' = n f' c.
mpz_class count_with_degrees(const std::vector<std::uint32_t>& degrees, std::uint32_t nodes,
                             Budget& budget) {
  if (nodes == 0) return 0;
  const std::size_t window = degrees.back() + 1;
  const std::uint64_t limbs = nodes / 32 + 4;
  const ScopedMemory room(budget, window, 8 * limbs);
  budget.take_work(nodes * limbs / 4, degrees.size() + 1);
  std::vector<mpz_class> recent(window);
  recent[0] = 1;
  mpz_class sum;
  for (std::int64_t m = 1; m < nodes; ++m) {
    sum = 0;
    for (const std::int64_t degree : degrees) {
      if (degree == 0 || degree > m) continue;
      sum += recent[(m - degree) % window] * (degree * (nodes + std::int64_t{1}) - m);
    }
    mpz_divexact_ui(recent[m % window].get_mpz_t(), sum.get_mpz_t(), m);
  }
  return recent[(nodes - 1) % window] / nodes;
}

mpz_class count_in_closed_form(const FamilyName& name, std::uint32_t size, Budget& budget) {
  switch (name.kind) {
    case FamilyKind::binary: return count_kary(2, size, budget);
    case FamilyKind::ordered: return count_kary(2, std::max(size, 1U) - 1, budget);
    case FamilyKind::full: return size % 2 == 0 ? 0 : count_kary(2, size / 2, budget);
    case FamilyKind::kary: return count_kary(name.parameters[0], size, budget);
    default: return count_with_degrees(name.parameters, size, budget);
  }
}

std::vector<Series> solve_roots(Definition definition, std::uint32_t max_size,
                                const SeriesRing& ring) {
  const std::size_t precision = std::size_t{max_size} + 1;
  const Grammar grammar(std::move(definition), max_size, ring.budget());
  const std::size_t bits = ring.modulus() == 0 ? 0 : mpz_sizeinbase(ring.modulus().get_mpz_t(), 2);
  const TableCost cost = estimate_tables(grammar, precision, Keep::roots, bits);
  const ScopedMemory room(ring.budget(), cost.memory);
  ring.budget().take_work(cost.work);
  Budget prepaid;
  auto tables = solve_grammar(grammar, SeriesRing(ring.modulus(), prepaid), precision, Keep::roots);
  std::vector<Series> roots;
  for (const TermId root : grammar.roots()) roots.push_back(std::move(tables[root]));
  return roots;
}

mpz_class reduced(const mpz_class& count, const SeriesRing& ring) {
  return ring.modulus() == 0 ? count : count % ring.modulus();
}

// The solution of Y' = 1 + Y^2 is sin / cos, which needs the factorials to have inverses.
bool tangent_by_division(const SeriesRing& ring, std::vector<mpz_class>& counts) {
  const mpz_class& modulus = ring.modulus();
  if (modulus == 0) return false;
  const std::size_t precision = counts.size();
  counts[0] = 1;
  for (std::size_t n = 1; n < precision; ++n) counts[n] = counts[n - 1] * n % modulus;
  if (gcd(counts.back(), modulus) != 1) return false;
  Series sine{0, std::vector<mpz_class>(precision)};
  Series cosine = sine;
  mpz_class inverse = ring.monomial(mpq_class(1, counts.back()))[0];
  for (std::size_t n = precision; n-- > 0; inverse = inverse * n % modulus) {
    (n % 2 == 0 ? cosine : sine).terms[n] = n % 4 < 2 ? inverse : modulus - inverse;
  }
  const Series tangent =
      ring.multiply(SeriesRing::tidy(std::move(sine)),
                    ring.inverse(SeriesRing::tidy(std::move(cosine)), precision), precision);
  for (std::size_t n = 0; n < precision; ++n) counts[n] = counts[n] * tangent[n] % modulus;
  return true;
}

// Knuth and Buckholtz's recurrence, in place: differentiating a polynomial in Y by Y' = 1 + Y^2.
void tangent_by_recurrence(const SeriesRing& ring, std::vector<mpz_class>& counts) {
  const std::size_t half = counts.size() / 2;
  const std::size_t limbs =
      ring.modulus() == 0 ? half * bit_length(half) / 32 + 1 : mpz_size(ring.modulus().get_mpz_t());
  const ScopedMemory room(ring.budget(), half, 8 * limbs);
  ring.budget().take_work(half * half / 2, 16 + limbs / 3);
  std::ranges::fill(counts, 0);
  const auto tangent = [&counts](std::size_t k) -> mpz_class& { return counts[2 * k + 1]; };
  for (std::size_t k = 0; k < half; ++k) {
    tangent(k) = reduced(k == 0 ? mpz_class(1) : tangent(k - 1) * k, ring);
  }
  for (std::size_t k = 1; k < half; ++k) {
    for (std::size_t j = k; j < half; ++j) {
      tangent(j) *= j - k + 2;
      mpz_addmul_ui(tangent(j).get_mpz_t(), tangent(j - 1).get_mpz_t(), j - k);
      if (ring.modulus() != 0) tangent(j) %= ring.modulus();
    }
  }
}

}  // namespace

mpz_class count_family(const FamilyName& name, std::uint32_t size, const SeriesRing& ring) {
  const bool needs_series = is_layered(name) || (name.kind == FamilyKind::degrees &&
                                                 ring.modulus() != 0 && size > kLargestExactDetour);
  if (!needs_series) return reduced(count_in_closed_form(name, size, ring.budget()), ring);
  mpz_class count;
  for (const Series& root : solve_roots(define_family(name), size, ring)) count += root[size];
  return reduced(count, ring);
}

Series count_family_up_to(const FamilyName& name, std::uint32_t max_size, const SeriesRing& ring) {
  // An ordered tree is empty, or a binary tree with one node more.
  const bool is_ordered = name.kind == FamilyKind::ordered;
  Series total = ring.monomial(is_ordered ? 1 : 0);
  for (const Series& root : solve_roots(
           define_family(is_ordered ? FamilyName{FamilyKind::binary} : name), max_size, ring)) {
    ring.accumulate(total, root, is_ordered ? 1 : 0, std::size_t{max_size} + 1);
  }
  return total;
}

std::vector<Series> count_by_height(const FamilyName& name, std::uint32_t max_size,
                                    const SeriesRing& ring) {
  if (!is_layered(name)) {
    fail(ErrorKind::misuse, "only avl, red-black and btree can be counted by height");
  }
  return solve_roots(define_family(name), max_size, ring);
}

// Unfolds B = 1 + t u B(u^2), where u = x / (1 - 2x) and t marks the Strahler number.
std::vector<Series> count_by_strahler(std::uint32_t max_size, const SeriesRing& ring) {
  const std::size_t precision = std::size_t{max_size} + 1;
  const std::size_t limbs =
      ring.modulus() == 0 ? precision / 64 : mpz_size(ring.modulus().get_mpz_t());
  const ScopedMemory room(ring.budget(), precision * (bit_length(precision) + 4),
                          kBytesPerCoefficient + 8 * limbs);
  std::vector<Series> counts{ring.monomial(1)};
  for (Series argument = ring.monomial(1, 1); (std::size_t{1} << counts.size()) <= precision;) {
    const Series divisor = ring.subtract(ring.monomial(1), ring.add(argument, argument));
    const Series u = ring.multiply(argument, ring.inverse(divisor, precision), precision);
    counts.push_back(ring.multiply(counts.back(), u, precision));
    argument = ring.multiply(u, u, precision);
  }
  return counts;
}

Series count_increasing(std::uint32_t max_size, const SeriesRing& ring) {
  const std::size_t precision = std::size_t{max_size} + 1;
  const ScopedMemory room(ring.budget(), precision,
                          4 * (kBytesPerCoefficient + 16 * mpz_size(ring.modulus().get_mpz_t())));
  Series counts{0, std::vector<mpz_class>(precision)};
  if (!tangent_by_division(ring, counts.terms)) tangent_by_recurrence(ring, counts.terms);
  return SeriesRing::tidy(std::move(counts));
}

}  // namespace treepack
