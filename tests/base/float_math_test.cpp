#include "base/float_math.h"

#include <cmath>
#include <random>

#include "support.h"

namespace treepack {
namespace {

TEST_CASE("the portable logarithm and power agree with the C library's") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 10'000; ++round) {
    const double power = static_cast<double>(random() % 2'000'000) / 1000 - 1000;
    const double value = std::exp2(power);
    REQUIRE(std::abs(portable_exp2(power) / value - 1) < 1e-15);
    REQUIRE(std::abs(portable_log2(value) - std::log2(value)) <= 1e-15 * std::abs(power));
  }
}

TEST_CASE("they are exact at the powers of two, and defined at the edges") {
  for (int power = -1074; power <= 1023; ++power) {
    REQUIRE(portable_log2(std::ldexp(1.0, power)) == power);
    REQUIRE(portable_exp2(power) == std::ldexp(1.0, power));
  }
  CHECK(portable_log2(0) == -HUGE_VAL);
  CHECK(portable_log2(HUGE_VAL) == HUGE_VAL);
  CHECK(is_nan(portable_log2(-1)));
  CHECK(portable_exp2(-1e9) == 0);
  CHECK(portable_exp2(1e9) == HUGE_VAL);
}

}  // namespace
}  // namespace treepack
