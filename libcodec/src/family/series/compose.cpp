// Substitution of one series into another.
#include <algorithm>

#include "family/series/kronecker.h"
#include "family/series/series.h"

namespace treepack {
namespace {

// Horner's rule by halves: quasi-linear while the powers of `inner` stay short.
Series compose_by_halves(const SeriesRing& ring, const Series& outer, std::size_t used,
                         Series inner, std::size_t precision) {
  std::vector<Series> parts(used);
  for (std::size_t i = 0; i < used; ++i) parts[i] = ring.monomial(outer.coefficient(i));
  while (parts.size() > 1) {
    for (std::size_t i = 0; i < parts.size(); i += 2) {
      Series joined = std::move(parts[i]);
      if (i + 1 < parts.size()) {
        ring.accumulate(joined, ring.multiply(parts[i + 1], inner, precision), 0, precision);
      }
      parts[i / 2] = std::move(joined);
    }
    parts.resize((parts.size() + 1) / 2);
    if (parts.size() > 1) inner = ring.multiply(inner, inner, precision);
  }
  return std::move(parts[0]);
}

// A series in x and y is held as one in a single variable, with x^i y^j at i * stride + j.
struct Grid {
  std::size_t stride;
  std::size_t first_column = 0;
};

Series regrid(const Series& series, Grid from, Grid to, std::size_t rows, std::size_t columns) {
  Series moved{0, std::vector<mpz_class>(rows * to.stride), series.denominator};
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      moved.terms[i * to.stride + to.first_column + j] =
          series[i * from.stride + from.first_column + j];
    }
  }
  return SeriesRing::tidy(std::move(moved));
}

Series with_x_negated(const SeriesRing& ring, Series series, std::size_t stride) {
  for (std::size_t at = series.low; at < series.end(); ++at) {
    mpz_class& term = series.terms[at - series.low];
    if (at / stride % 2 != 0 && term != 0) term = ring.modulus() - term;
  }
  return series;
}

// Kinoshita and Li's method. The result is the coefficient of y^0 in outer(1/y) / Q, where
// Q = 1 - y * inner(x). Multiplying Q(x, y) by Q(-x, y) leaves a series in x^2, which halves the
// rows and doubles the degree in y, so every round is a product of the same size.
Series compose_by_graeffe(const SeriesRing& ring, const Series& outer, const Series& inner,
                          std::size_t precision) {
  struct Round {
    std::size_t rows;
    Series mirrored;
  };
  std::vector<Round> rounds;
  const ScopedMemory kept(ring.budget(), precision * (doubling_steps(precision).size() + 4),
                          4 * kBytesPerCoefficient);
  std::size_t degree = 1;
  Series divisor = ring.subtract(ring.monomial(1), regrid(inner, {1}, {3, 1}, precision, 1));
  for (std::size_t rows = precision; rows > 1; rows = (rows + 1) / 2, degree *= 2) {
    const std::size_t stride = 2 * degree + 1;
    rounds.push_back({rows, with_x_negated(ring, divisor, stride)});
    const Series even = ring.multiply(divisor, rounds.back().mirrored, rows * stride);
    divisor = regrid(even, {2 * stride}, {4 * degree + 1}, (rows + 1) / 2, stride);
  }

  // The quotient's coefficients of y^(1 - degree) to y^0.
  Series window{0, std::vector<mpz_class>(degree), outer.denominator};
  for (std::size_t j = 0; j < degree; ++j) window.terms[j] = outer[degree - 1 - j];
  for (; !rounds.empty(); rounds.pop_back(), degree /= 2) {
    const std::size_t rows = rounds.back().rows;
    const std::size_t stride = degree + 1;
    const Series spread = regrid(window, {degree}, {2 * stride}, (rows + 1) / 2, degree);
    const Series product = ring.multiply(spread, rounds.back().mirrored, rows * stride);
    window = regrid(product, {stride, degree / 2}, {degree / 2}, rows, degree / 2);
  }
  return SeriesRing::tidy(std::move(window));
}

}  // namespace

Series SeriesRing::compose(const Series& outer, const Series& inner, std::size_t precision) const {
  if (outer.is_zero() || precision == 0) return {};
  if (inner.is_zero()) return truncate(outer, 1);
  const std::size_t used = std::min(outer.end(), (precision - 1) / inner.low + 1);
  const ScopedMemory parts(budget_, used, 2 * kBytesPerCoefficient);
  const bool powers_stay_short = used <= 64 || inner.terms.size() <= 16 * precision / used;
  return powers_stay_short ? compose_by_halves(*this, outer, used, inner, precision)
                           : compose_by_graeffe(*this, outer, inner, precision);
}

}  // namespace treepack
