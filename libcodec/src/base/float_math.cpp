#include "base/float_math.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace treepack {

double portable_log2(double value) {
  if (value == 0) return -std::numeric_limits<double>::infinity();
  if (!(value > 0)) return std::numeric_limits<double>::quiet_NaN();
  if (!is_finite(value)) return value;
  int exponent = 0;
  double near_one = std::frexp(value, &exponent);
  if (near_one < std::numbers::sqrt2 / 2) {
    near_one *= 2;
    --exponent;
  }

  // ln x = 2 (s + s^3 / 3 + s^5 / 5 + ...), where s = (x - 1) / (x + 1) is here below 0.172.
  static constexpr std::array kFactors{1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11,
                                       1.0 / 9,  1.0 / 7,  1.0 / 5,  1.0 / 3,  1.0};
  const double s = (near_one - 1) / (near_one + 1);
  double sum = 0;
  for (const double factor : kFactors) sum = sum * (s * s) + factor;
  return exponent + 2 * std::numbers::log2e * s * sum;
}

double portable_exp2(double power) {
  if (is_nan(power)) return power;
  constexpr double kBeyondEveryDouble = 1100;
  power = std::clamp(power, -kBeyondEveryDouble, kBeyondEveryDouble);
  const double whole = std::round(power);
  const double x = (power - whole) * std::numbers::ln2;

  // e^x = 1 + x (1 + x / 2 (1 + x / 3 (...))), where x is here within 0.347 of 0.
  double sum = 1;
  for (int term = 14; term > 0; --term) sum = 1 + sum * x / term;
  return std::ldexp(sum, static_cast<int>(whole));
}

}  // namespace treepack
