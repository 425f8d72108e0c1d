// Solves A = F(x, A, A(G1), A(G2), ...) by Bergeron, Labelle and Leroux's reduction: if B is right
// to k terms, the correction Z is right to 2k when it solves the linear equation
//     Z = Q + P0 Z + P1 Z(G1) + ...,   with Q = F(B) - B and Pi the derivatives of F at B.
// With no substitution this is Newton's method; a linear equation needs one step only.
#include <algorithm>

#include "base/failure.h"
#include "family/series/equation.h"
#include "family/series/linearize.h"

namespace treepack {
namespace {

// Solved exactly whatever is asked, so that a short or modular query is judged as a long one is.
constexpr std::size_t kCheckedTerms = 8;

constexpr std::size_t kTermsThatShowGrowth = 2048;

// The term factor * Z(argument) of a linear equation.
struct Substitution {
  Series factor;
  Series argument;
};

[[noreturn]] void refuse_degree(std::size_t degree, bool is_contradiction) {
  const std::string coefficient = "the coefficient of x^" + std::to_string(degree);
  fail(ErrorKind::misuse,
       is_contradiction
           ? "the equation has no unique solution: no value fits " + coefficient
           : "the equation has no unique solution: it leaves " + coefficient + " free");
}

// Algorithm L for Z = Q + P Z(G): substituting the equation into itself doubles the number of
// unfoldings each round. Requires that Q has no constant term, and that P has none or G no x.
Series algorithm_l(const SeriesRing& ring, Series q, Substitution term, std::size_t precision) {
  Series& p = term.factor;
  Series& g = term.argument;
  while (!q.is_zero() && !p.is_zero() && !g.is_zero() && p.low + q.low * g.low < precision) {
    const std::size_t needed = precision - p.low;
    ring.accumulate(q, ring.multiply(p, ring.compose(q, g, needed), precision), 0, precision);
    p = ring.multiply(p, ring.compose(p, g, needed), precision);
    g = ring.compose(g, g, needed);
  }
  return q;
}

// For any other linear equation, pivot Z = residual + terms: one coefficient at a time from
// `known`.
Series solve_by_terms(const SeriesRing& ring, Series residual, const Series& pivot,
                      std::vector<Substitution> terms, std::size_t known, std::size_t precision) {
  for (Substitution& term : terms) {
    term.factor =
        ring.multiply(term.factor, ring.power(term.argument, known, precision), precision);
  }
  Series solution;
  for (std::size_t degree = known; degree < precision; ++degree) {
    Series effect = ring.subtract({}, ring.multiply(pivot, ring.monomial(1, degree), precision));
    for (Substitution& term : terms) {
      ring.accumulate(effect, term.factor, 0, precision);
      term.factor = ring.multiply(term.factor, term.argument, precision);
    }
    if (effect[degree] == 0 && ring.modulus() != 0) {
      fail(ErrorKind::misuse, "the coefficient of x^" + std::to_string(degree) +
                                  " needs a division by 0 modulo " + ring.modulus().get_str());
    }
    if (effect[degree] == 0) refuse_degree(degree, residual[degree] != 0);
    const Series value = ring.monomial(-residual.coefficient(degree) / effect.coefficient(degree));
    ring.accumulate(solution, value, degree, precision);
    ring.accumulate(residual, ring.multiply(effect, value, precision), 0, precision);
  }
  return solution;
}

class Solver {
 public:
  Solver(const Equation& equation, const SeriesRing& ring, std::size_t precision)
      : equation_(equation), ring_(ring), precision_(precision) {
    for (const Expression& argument : equation.arguments) {
      arguments_.push_back(linearize(argument, {}, ring, precision, 0).value);
      if (arguments_.back()[0] != 0) {
        fail(ErrorKind::misuse, "the argument of " + equation.unknown +
                                    " has a constant term, so no power series can be put there");
      }
    }
  }

  mpq_class constant_term() const {
    const auto from_zero = guarded([this] { return at_origin(0); });
    // The right side may divide by the unknown.
    return from_zero ? constant_term_from(0, *from_zero) : constant_term_from(1, at_origin(1));
  }

  Series solve(const mpq_class& constant) const {
    Series solution = ring_.monomial(constant);
    std::vector<std::size_t> steps = doubling_steps(precision_);
    if (is_linear(equation_.right_side) && arguments_.size() <= 2) steps = {precision_};
    std::size_t known = 1;
    for (const std::size_t step : steps) {
      ring_.accumulate(solution, correction(solution, known, step), 0, step);
      known = step;
      check_outlook(solution, known);
    }
    return solution;
  }

 private:
  // The right side at x = 0 as a function of A(0).
  struct Tangent {
    mpq_class value;
    mpq_class slope;
  };

  // Coefficients that grow exponentially will go on so: refuse now what would be refused at the
  // end.
  void check_outlook(const Series& solution, std::size_t known) const {
    if (known < kTermsThatShowGrowth || solution.is_zero()) return;
    const std::size_t limbs = mpz_size(solution.terms.back().get_mpz_t());
    if (ring_.modulus() != 0 || limbs < known / 512 || solution.end() < known / 2) return;
    const ScopedMemory last_product(ring_.budget(), precision_, 32 * limbs * (precision_ / known));
  }

  Tangent at_origin(const mpq_class& constant) const {
    const std::vector<Series> unknowns(arguments_.size(), ring_.monomial(constant));
    const Linearized result = linearize(equation_.right_side, unknowns, ring_, 1, 1);
    Tangent tangent{result.value.coefficient(0), 0};
    for (const Series& slope : result.slopes) tangent.slope += slope.coefficient(0);
    return tangent;
  }

  mpq_class constant_term_from(int start, const Tangent& tangent) const {
    const bool has_atoms = std::ranges::any_of(equation_.right_side, [](const EquationStep& step) {
      return step.op == EquationStep::Op::x;
    });
    if (start == 0 && tangent.value == 0 && (has_atoms || tangent.slope != 1)) return 0;
    if (tangent.slope == 1) refuse_degree(0, tangent.value != start);
    mpq_class root = start + (tangent.value - start) / (1 - tangent.slope);
    if (at_origin(root).value != root || at_origin(root + 1).value != root + tangent.slope) {
      fail(ErrorKind::misuse,
           "the equation has no unique solution: at x = 0 it is neither met by " +
               equation_.unknown + " = 0 nor linear in " + equation_.unknown);
    }
    return root;
  }

  // The terms of the linear equation that matter to a correction that starts at x^known.
  std::vector<Substitution> substitutions(std::vector<Series> slopes, std::size_t known,
                                          std::size_t precision) const {
    std::vector<Substitution> terms;
    for (std::size_t i = 1; i < slopes.size(); ++i) {
      Series argument = ring_.truncate(arguments_[i], precision);
      if (slopes[i].is_zero() || argument.is_zero() || known * argument.low >= precision) continue;
      const auto same = std::ranges::find(terms, argument, &Substitution::argument);
      if (same == terms.end()) {
        terms.push_back({std::move(slopes[i]), std::move(argument)});
      } else {
        ring_.accumulate(same->factor, slopes[i], 0, precision);
      }
    }
    return terms;
  }

  Series correction(const Series& guess, std::size_t known, std::size_t precision) const {
    std::vector<Series> unknowns{guess};
    for (std::size_t i = 1; i < arguments_.size(); ++i) {
      unknowns.push_back(ring_.compose(guess, arguments_[i], precision));
    }
    const std::size_t fresh = precision - known;
    Linearized right = linearize(equation_.right_side, unknowns, ring_, precision, fresh);
    Series residual = ring_.subtract(right.value, guess);
    const Series pivot = ring_.subtract(ring_.monomial(1), right.slopes[0]);
    auto terms = substitutions(std::move(right.slopes), known, precision);

    const bool contracts =
        terms.empty() || (terms.size() == 1 && terms[0].factor.low + terms[0].argument.low > 1);
    if (pivot[0] == 0 || !contracts) {
      return solve_by_terms(ring_, std::move(residual), pivot, std::move(terms), known, precision);
    }
    const Series inverse = ring_.inverse(pivot, fresh);
    residual = ring_.multiply(residual, inverse, precision);
    if (terms.empty()) return residual;
    terms[0].factor = ring_.multiply(terms[0].factor, inverse, fresh);
    return algorithm_l(ring_, std::move(residual), std::move(terms[0]), precision);
  }

  const Equation& equation_;
  const SeriesRing& ring_;
  std::size_t precision_;
  std::vector<Series> arguments_;
};

}  // namespace

Series solve_equation(const Equation& equation, const SeriesRing& ring, std::size_t precision) {
  const SeriesRing exact(0, ring.budget());
  const Solver first_terms(equation, exact, kCheckedTerms);
  const mpq_class constant = first_terms.constant_term();
  const Series start = first_terms.solve(constant);
  if (precision > kCheckedTerms) return Solver(equation, ring, precision).solve(constant);
  Series solution;
  for (std::size_t degree = 0; degree < precision; ++degree) {
    ring.accumulate(solution, ring.monomial(start.coefficient(degree)), degree, precision);
  }
  return solution;
}

}  // namespace treepack
