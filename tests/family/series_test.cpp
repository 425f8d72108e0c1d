#include <random>

#include "baselines/red_black_counts.h"
#include "family/counting.h"
#include "family/series/equation.h"
#include "support.h"

namespace treepack {
namespace {

constexpr std::uint64_t kPrime = 1'000'000'007;

std::string listed(const Series& series, std::size_t first, std::size_t end) {
  std::string text;
  for (std::size_t degree = first; degree < end; ++degree) {
    if (degree > first) text += ' ';
    text += series.coefficient(degree).get_str();
  }
  return text;
}

Series random_series(const SeriesRing& ring, std::size_t low, std::size_t length,
                     std::mt19937_64& random) {
  Series series;
  for (std::size_t degree = low; degree < low + length; ++degree) {
    // Values beside a power of two are the ones that overflow a slot or borrow from it.
    mpz_class value = (mpz_class(1) << random() % 140) - random() % 3;
    if (random() % 2 == 0) value = -value;
    ring.accumulate(series, ring.monomial(value), degree, degree + 1);
  }
  return series;
}

Series solved(const std::string& equation, std::size_t precision, const mpz_class& modulus = 0) {
  Budget budget{Limits{}};
  return solve_equation(parse_equation(equation), SeriesRing(modulus, budget), precision);
}

std::string first_terms(const std::string& equation, std::size_t count = 10) {
  return listed(solved(equation, count), 0, count);
}

Error refusal(const std::string& equation, const mpz_class& modulus = 0) {
  const auto result = guarded([&] { return solved(equation, 30, modulus); });
  REQUIRE(!result.ok());
  return result.error();
}

Series family_series(const char* name, std::uint32_t max_size, const mpz_class& modulus = 0) {
  Budget budget;
  return count_family_up_to(parse_family_name(name), max_size, SeriesRing(modulus, budget));
}

const std::vector<mpz_class> kModuli = {0, 2, 1000, kPrime, (mpz_class(1) << 89) - 1};

TEST_CASE("products equal the schoolbook's, with any signs and any modulus") {
  std::mt19937_64 random(1);
  Budget budget;
  for (std::size_t round = 0; round < 240; ++round) {
    const SeriesRing ring(kModuli[round % kModuli.size()], budget);
    const Series a = random_series(ring, random() % 3, random() % 40, random);
    const Series other = random_series(ring, random() % 3, random() % 40, random);
    const Series& b = round % 5 == 0 ? a : other;
    const std::size_t precision = random() % 90;
    Series expected;
    for (std::size_t k = 0; k < precision; ++k) {
      mpz_class sum;
      for (std::size_t i = 0; i <= k; ++i) sum += a[i] * b[k - i];
      ring.accumulate(expected, ring.monomial(sum), k, precision);
    }
    REQUIRE((ring.multiply(a, b, precision) == expected));
  }
}

TEST_CASE("long modular products equal the exact ones reduced") {
  std::mt19937_64 random(3);
  Budget budget;
  const SeriesRing exact(0, budget);
  // The transforms take moduli of up to 56 bits at this length.
  for (const unsigned bits : {2, 30, 56, 57}) {
    const SeriesRing ring((mpz_class(1) << bits) - 1, budget);
    const Series a = random_series(ring, 0, 700, random);
    const Series largest{0, std::vector<mpz_class>(1023, ring.modulus() - 1)};
    for (const Series* b : {&a, &largest}) {
      for (const Series* other : {&a, &largest}) {
        Series expected = exact.multiply(*other, *b, 1500);
        for (mpz_class& term : expected.terms) term %= ring.modulus();
        CHECK((ring.multiply(*other, *b, 1500) == SeriesRing::tidy(expected)));
      }
    }
  }
}

TEST_CASE("substitution equals Horner's rule, for short and for dense series") {
  std::mt19937_64 random(2);
  Budget budget;
  for (const mpz_class& modulus : {mpz_class(0), mpz_class(1000), mpz_class(kPrime)}) {
    const SeriesRing ring(modulus, budget);
    for (const std::size_t length : {0, 2, 70}) {
      const std::size_t precision = modulus == 0 ? 67 : 129 + length;
      const Series outer = random_series(ring, 0, precision, random);
      const Series inner = ring.multiply(random_series(ring, 1, length, random),
                                         ring.monomial(mpq_class(1, 3)), precision);
      Series expected;
      for (std::size_t k = precision; k-- > 0;) {
        expected = ring.add(ring.multiply(expected, inner, precision), ring.monomial(outer[k]));
      }
      CHECK((ring.compose(outer, inner, precision) == expected));
    }
  }
}

TEST_CASE("red-black counts equal the dynamic programme's and the schoolbook series'") {
  const Series counts = family_series("red-black", 400, kPrime);
  for (const std::size_t nodes : {0, 1, 2, 7, 63, 64, 400}) {
    CHECK(counts[nodes].get_ui() == red_black_by_recurrence<kPrime>(nodes));
    CHECK(counts[nodes].get_ui() == red_black_by_schoolbook<kPrime>(nodes));
  }
}

TEST_CASE("the published counts by height, by Strahler number and of increasing trees") {
  Budget budget;
  const SeriesRing exact(0, budget);
  const auto heights = count_by_height({FamilyKind::avl}, 31, exact);
  const std::vector<unsigned> totals = {1, 1, 3, 15, 315, 108'675};
  for (std::size_t height = 0; height < totals.size(); ++height) {
    mpz_class total;
    for (const mpz_class& count : heights[height].terms) total += count;
    CHECK(total.get_ui() == totals[height]);
  }
  const auto strahler = count_by_strahler(40, exact);
  CHECK(listed(strahler[2], 2, 9) == "0 1 6 26 100 364 1288");
  CHECK(listed(strahler[3], 6, 11) == "0 1 14 118 780");
  Series every_tree;
  for (const Series& counts : strahler) every_tree = exact.add(every_tree, counts);
  CHECK((every_tree == family_series("binary", 40)));
  CHECK(listed(count_increasing(9, exact), 0, 10) == "0 1 0 2 0 16 0 272 0 7936");
}

TEST_CASE("modular counts are the exact ones reduced") {
  Budget budget;
  const Series increasing = count_increasing(101, SeriesRing(0, budget));
  const Series avl = family_series("avl", 101);
  for (const mpz_class& modulus : kModuli) {
    if (modulus == 0) continue;
    const SeriesRing ring(modulus, budget);
    CHECK((count_increasing(101, ring)[101] == increasing[101] % modulus));
    CHECK((family_series("avl", 101, modulus)[101] == avl[101] % modulus));
  }
}

TEST_CASE("implicit equations") {
  CHECK((solved("B = 1 + x*B^2", 201) == family_series("binary", 200)));
  CHECK((solved("T(z) = z(1 + T(z) + T**2)", 100) == family_series("degrees:0,1,2", 99)));
  CHECK(first_terms("A = x + A^2") == "0 1 1 2 5 14 42 132 429 1430");
  CHECK(first_terms("A = x/(1 - A)") == "0 1 1 2 5 14 42 132 429 1430");
  CHECK(first_terms("A = x (1 - A)^-1") == "0 1 1 2 5 14 42 132 429 1430");
  CHECK(first_terms("A = 1 + x/A") == "1 1 -1 2 -5 14 -42 132 -429 1430");
  CHECK(first_terms("F = x + xF + x^2F") == "0 1 1 2 3 5 8 13 21 34");
  CHECK(first_terms("A = 1 + A/3 + x*A", 3) == "3/2 9/4 27/8");
  CHECK(first_terms("A = -x^2 - 2 - 1 - -x*6/2/3", 3) == "-3 1 -1");
}

TEST_CASE("linear substitution equations") {
  CHECK((solved("A = x + A(x^2+x^3)", 501) == family_series("btree:2,3", 500)));
  CHECK(
      (solved("A = x + A(x^2+x^3+x^4)", 3001, kPrime) == family_series("btree:2,4", 3000, kPrime)));
  CHECK((solved("B = 1 + x/(1-2x) * B((x/(1-2x))^2)", 301) == family_series("binary", 300)));
  // Bell numbers, and then an equation that Algorithm L would never finish.
  CHECK(first_terms("A = 1 + x/(1-x) * A(x/(1-x))") == "1 1 2 5 15 52 203 877 4140 21147");
  CHECK(first_terms("A = x/(1-x) + A(2x)", 5) == "0 -1 -1/3 -1/7 -1/15");
}

TEST_CASE("nonlinear substitution equations") {
  // Wedderburn-Etherington numbers; the q-Catalan numbers at q = 2.
  CHECK(first_terms("A = x + (A^2 + A(x^2))/2", 12) == "0 1 1 1 2 3 6 11 23 46 98 207");
  CHECK(first_terms("A = 1 + x*A*A(2x)", 7) == "1 1 3 17 171 3113 106419");
  Budget budget;
  const SeriesRing ring(0, budget);
  const Series a = solved("A = x + x*A(x^2+x^3)^2 + A(x+x^2)^3 + x*A(3x)", 90);
  const auto at = [&](const char* argument) { return ring.compose(a, solved(argument, 90), 90); };
  Series right = ring.add(ring.monomial(1, 1), ring.power(at("G = x+x^2"), 3, 90));
  ring.accumulate(right, ring.add(ring.power(at("G = x^2+x^3"), 2, 90), at("G = 3x")), 1, 90);
  CHECK((a == right));
  CHECK((solved("A = x + (A^2 + A(x^2))/2", 200, kPrime)[199] ==
         solved("A = x + (A^2 + A(x^2))/2", 200)[199] % kPrime));
}

TEST_CASE("an equation without a unique solution says so") {
  for (const char* equation :
       {"A = A", "A = x + A", "A = 1 + A", "A = A(x^2)", "A = 1 + A(x^2)", "A = 1 + A^2",
        "A = x + A(x+x^2)", "A = x + A(-x)", "A = x + 1/A", "A = A + x*A - x*A"}) {
    CAPTURE(equation);
    CHECK(refusal(equation).message.starts_with("the equation has no unique solution"));
    CHECK(refusal(equation, 7).message.starts_with("the equation has no unique solution"));
  }
  CHECK(refusal("A = x + A(1+x)").message.find("has a constant term") != std::string::npos);
  CHECK(refusal("A = A/x").message.starts_with("cannot divide"));
  CHECK(refusal("A = x + A^2/2", 10).message == "cannot divide by 2 modulo 10");
}

TEST_CASE("a malformed equation is refused at its column") {
  for (const auto& [equation, column] : {std::pair{"", 1U},
                                         {"A + 1 = x", 3},
                                         {"A = ", 5},
                                         {"A = x +", 8},
                                         {"A = (x", 7},
                                         {"A = x)", 6},
                                         {"A = y", 5},
                                         {"A = x^A", 7},
                                         {"A = x^2^3", 8},
                                         {"A = 1.5", 6},
                                         {"A = A(A)", 7},
                                         {"x = x", 3},
                                         {"A = 2 3", 7}}) {
    const Error error = refusal(equation);
    CHECK(error.kind == ErrorKind::syntax);
    CHECK(error.column == column);
  }
  const std::string deep = "A = " + std::string(40'000, '(') + "x" + std::string(40'000, ')');
  CHECK(first_terms(deep, 3) == "0 1 0");
}

TEST_CASE("work past the limits is refused") {
  Limits small;
  small.memory = 8 << 20;
  Budget budget(small);
  const SeriesRing ring(0, budget);
  for (const char* equation : {"A = 9^999999999", "A = (1/9)^999999999", "A = 1 + x*A^2"}) {
    CHECK(failure_of([&] { solve_equation(parse_equation(equation), ring, 1'000'000); }) ==
          ErrorKind::over_limit);
  }
  for (const char* name : {"binary", "avl", "degrees:0,2,3", "btree:2,4096"}) {
    CHECK(failure_of([&] { count_family(parse_family_name(name), kMaxNodes, ring); }) ==
          ErrorKind::over_limit);
  }
}

}  // namespace
}  // namespace treepack
