// A user's functional equation, such as `A = x + A(x^2 + x^3)`, and its power series.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "family/series/series.h"

namespace treepack {

struct EquationStep {
  enum class Op { number, x, unknown, add, subtract, multiply, reciprocal, negate, power };

  Op op;
  // For `unknown`, which of the arguments it is applied to; for `power`, the exponent.
  std::size_t operand = 0;
  mpz_class number;
};

// In postfix order.
using Expression = std::vector<EquationStep>;

// unknown = right_side
struct Equation {
  std::string unknown;
  Expression right_side;
  // What the unknown is applied to; none mentions it. The first is plain x.
  std::vector<Expression> arguments;
};

// Fails with `syntax`, giving the column.
Equation parse_equation(std::string_view text);

// The solution's first `precision` coefficients. Its constant term is 0 if that satisfies the
// equation, as for any set of structures built from atoms; otherwise the equation must be linear in
// it. Fails with `misuse` if there is no such solution or more than one.
Series solve_equation(const Equation& equation, const SeriesRing& ring, std::size_t precision);

}  // namespace treepack
