// Truncated power series, over the rationals or modulo any integer.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <utility>
#include <vector>

#include "base/budget.h"

namespace treepack {

// The sum of terms[i] * x^(low + i) / denominator. A SeriesRing returns it in lowest terms and
// with no zero at either end of `terms`.
struct Series {
  std::size_t low = 0;
  std::vector<mpz_class> terms;
  mpz_class denominator = 1;

  bool is_zero() const { return terms.empty(); }
  std::size_t end() const { return low + terms.size(); }
  // The numerator at any degree.
  const mpz_class& operator[](std::size_t degree) const {
    static const mpz_class zero;
    return degree - low < terms.size() ? terms[degree - low] : zero;
  }
  mpq_class coefficient(std::size_t degree) const;

  bool operator==(const Series&) const = default;
};

// A `precision` is the number of coefficients wanted: the result is exact modulo x^precision.
// Products are charged to the Budget before they are made.
class SeriesRing {
 public:
  // A modulus of 0 keeps coefficients exact; any other is at least 2.
  SeriesRing(mpz_class modulus, Budget& budget) : modulus_(std::move(modulus)), budget_(budget) {}

  const mpz_class& modulus() const { return modulus_; }
  Budget& budget() const { return budget_; }

  Series monomial(const mpq_class& value, std::size_t degree = 0) const;
  Series truncate(Series series, std::size_t precision) const;
  // sum += x^shift * addend, as far as `precision`.
  void accumulate(Series& sum, const Series& addend, std::size_t shift,
                  std::size_t precision) const;
  Series add(Series a, const Series& b) const;
  Series subtract(const Series& a, Series b) const;
  Series multiply(const Series& a, const Series& b, std::size_t precision) const;
  Series power(const Series& base, std::uint64_t exponent, std::size_t precision) const;
  // Fails with `misuse` unless the constant term has an inverse.
  Series inverse(const Series& series, std::size_t precision) const;
  // outer(inner(x)); `inner` has no constant term.
  Series compose(const Series& outer, const Series& inner, std::size_t precision) const;

  // Restores the form that Series promises, for terms that are already reduced by the modulus.
  static Series tidy(Series series);

 private:
  mpz_class modulus_;
  Budget& budget_;
};

// The precisions that Newton's method passes through, each at most twice the last: 2 to `target`.
std::vector<std::size_t> doubling_steps(std::size_t target);

}  // namespace treepack
