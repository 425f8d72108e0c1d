// Any text is refused as an equation, or solved within the limits, and then the exact solution
// agrees with the one modulo a prime.
#include "family/series/equation.h"

#include "base/failure.h"
#include "harness.h"

namespace treepack::fuzz {
namespace {

// Longer than the fuzzer's numbers tend to be, so that it divides none of them by chance.
constexpr const char* kPrimes[] = {"2305843009213693951",
                                   "170141183460469231731687303715884105727"};

void check(std::string_view input) {
  Choices choices(input);
  const std::size_t precision = 1 + choices.below(48);
  const mpz_class prime(choices.one_of(kPrimes));
  const auto equation = guarded([&] { return parse_equation(choices.rest()); });
  if (!succeeded(equation, {ErrorKind::syntax})) return;
  const auto solve = [&](const mpz_class& modulus) {
    Budget budget(kLimits);
    return guarded([&] { return solve_equation(*equation, {modulus, budget}, precision); });
  };
  const Result<Series> exact = solve(0);
  const Result<Series> reduced = solve(prime);
  const bool is_solved = succeeded(exact, {ErrorKind::misuse, ErrorKind::over_limit});
  if (!succeeded(reduced, {ErrorKind::misuse, ErrorKind::over_limit}) || !is_solved) return;
  for (std::size_t degree = 0; degree < precision; ++degree) {
    const mpz_class difference = (*exact)[degree] - (*reduced)[degree] * exact->denominator;
    expect(difference % prime == 0, "both solutions have the same coefficients");
  }
}

Inputs seeds() {
  Inputs inputs;
  for (const char* equation :
       {"A = x + A^2", "A = 1 + x*A^2", "A = x + A(x^2 + x^3)", "T(x) = x/(1 - T(x))",
        "A = x + (A^2 + A(x^2))/2", "B = x*(1 + B)^3 - x B(2x)", "A = -x + 12 x (1-A)^-2"}) {
    inputs.push_back(std::string("\x14\x01") + equation);
  }
  return inputs;
}

Inputs dictionary() {
  return {"A(", "A(x^2)", "A(x+x^2)", "^2", "^-1", "^99999", "/(1-x)", "*A", "+x", "-1", "/3"};
}

}  // namespace

Harness equation_harness() { return {"equation", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
