#include "family/series/series.h"

#include <algorithm>
#include <bit>

#include "base/failure.h"
#include "family/series/kronecker.h"

namespace treepack {
namespace {

void scale(Series& series, const mpz_class& factor) {
  for (mpz_class& term : series.terms) term *= factor;
  series.denominator *= factor;
}

void cancel_common_factor(Series& series) {
  mpz_class common = series.denominator;
  for (const mpz_class& term : series.terms) {
    if (common == 1) return;
    common = gcd(common, term);
  }
  for (mpz_class& term : series.terms) term /= common;
  series.denominator /= common;
}

// Makes room for the degrees from `low` up to `end`.
void widen(Series& series, std::size_t low, std::size_t end, Budget& budget) {
  if (series.is_zero()) series.low = low;
  low = std::min(low, series.low);
  end = std::max(end, series.end());
  const ScopedMemory room(budget, end - low, kBytesPerCoefficient);
  series.terms.insert(series.terms.begin(), series.low - low, mpz_class());
  series.low = low;
  series.terms.resize(end - low);
}

}  // namespace

mpq_class Series::coefficient(std::size_t degree) const {
  mpq_class value((*this)[degree], denominator);
  value.canonicalize();
  return value;
}

Series SeriesRing::tidy(Series series) {
  auto& terms = series.terms;
  while (!terms.empty() && terms.back() == 0) terms.pop_back();
  if (terms.empty()) return {};
  const auto first = std::find_if(terms.begin(), terms.end(), [](auto& term) { return term != 0; });
  series.low += first - terms.begin();
  terms.erase(terms.begin(), first);
  cancel_common_factor(series);
  return series;
}

Series SeriesRing::monomial(const mpq_class& value, std::size_t degree) const {
  if (modulus_ == 0) return tidy({degree, {value.get_num()}, value.get_den()});
  mpz_class term;
  if (mpz_invert(term.get_mpz_t(), value.get_den_mpz_t(), modulus_.get_mpz_t()) == 0) {
    fail(ErrorKind::misuse,
         "cannot divide by " + value.get_den().get_str() + " modulo " + modulus_.get_str());
  }
  term *= value.get_num();
  mpz_mod(term.get_mpz_t(), term.get_mpz_t(), modulus_.get_mpz_t());
  return tidy({degree, {term}});
}

Series SeriesRing::truncate(Series series, std::size_t precision) const {
  if (series.end() <= precision) return series;
  series.terms.resize(precision - std::min(precision, series.low));
  return tidy(std::move(series));
}

void SeriesRing::accumulate(Series& sum, const Series& addend, std::size_t shift,
                            std::size_t precision) const {
  const std::size_t low = addend.low + shift;
  const std::size_t end = std::min(addend.end() + shift, precision);
  if (low >= end) return;
  budget_.take_work(end - low, 8 + mpz_size(addend[end - 1 - shift].get_mpz_t()));
  widen(sum, low, end, budget_);
  const mpz_class common = lcm(sum.denominator, addend.denominator);
  if (common != sum.denominator) scale(sum, common / sum.denominator);
  const mpz_class factor = common / addend.denominator;
  for (std::size_t degree = low; degree < end; ++degree) {
    mpz_class& term = sum.terms[degree - sum.low];
    if (common == 1) {
      term += addend[degree - shift];
    } else {
      term += addend[degree - shift] * factor;
    }
    if (modulus_ != 0 && term >= modulus_) term -= modulus_;
  }
  sum = tidy(std::move(sum));
}

Series SeriesRing::add(Series a, const Series& b) const {
  accumulate(a, b, 0, b.end());
  return a;
}

Series SeriesRing::subtract(const Series& a, Series b) const {
  for (mpz_class& term : b.terms) {
    if (term != 0) term = modulus_ - term;
  }
  return add(std::move(b), a);
}

Series SeriesRing::multiply(const Series& a, const Series& b, std::size_t precision) const {
  const std::size_t low = a.low + b.low;
  if (a.is_zero() || b.is_zero() || low >= precision) return {};
  const std::size_t length = precision - low;
  const std::size_t limbs =
      mpz_size(a.denominator.get_mpz_t()) + mpz_size(b.denominator.get_mpz_t());
  const ScopedMemory denominator(budget_, limbs, 64);
  budget_.take_work(limbs, kStepsPerProductLimb);
  const auto kept = [length](const Series& series) {
    return std::span(series.terms).first(std::min(length, series.terms.size()));
  };
  return tidy({low, multiply_polynomials(kept(a), kept(b), length, modulus_, budget_),
               a.denominator * b.denominator});
}

Series SeriesRing::power(const Series& base, std::uint64_t exponent, std::size_t precision) const {
  Series result = truncate(monomial(1), precision);
  for (auto bit = static_cast<unsigned>(std::bit_width(exponent)); bit-- > 0;) {
    result = multiply(result, result, precision);
    if ((exponent >> bit & 1) != 0) result = multiply(result, base, precision);
  }
  return result;
}

Series SeriesRing::inverse(const Series& series, std::size_t precision) const {
  if (series[0] == 0) {
    fail(ErrorKind::misuse, "cannot divide by a series whose constant term is 0" +
                                (modulus_ == 0 ? "" : " modulo " + modulus_.get_str()));
  }
  Series result = monomial(1 / series.coefficient(0));
  if (series.terms.size() == 1) return result;
  for (const std::size_t step : doubling_steps(precision)) {
    const Series error = subtract(monomial(1), multiply(series, result, step));
    accumulate(result, multiply(result, error, step), 0, step);
  }
  return result;
}

std::vector<std::size_t> doubling_steps(std::size_t target) {
  std::vector<std::size_t> steps;
  for (; target > 1; target = (target + 1) / 2) steps.insert(steps.begin(), target);
  return steps;
}

}  // namespace treepack
