#include "shape/random.h"

#include <cmath>
#include <functional>
#include <map>

#include "reference.h"
#include "shape/notation.h"
#include "shape/shape_set.h"

namespace treepack {
namespace {

using Generator = std::function<std::string(Random&)>;

// Whether the chi-square statistic is within four deviations of its mean, on either side, by
// Wilson and Hilferty's approximation.
bool looks_uniform(const Generator& draw, std::size_t outcomes) {
  constexpr std::size_t kExpected = 200;
  Random random(2024);
  std::map<std::string, double> seen;
  for (std::size_t i = 0; i < kExpected * outcomes; ++i) ++seen[draw(random)];
  REQUIRE(seen.size() <= outcomes);
  auto statistic = static_cast<double>((outcomes - seen.size()) * kExpected);
  for (const auto& entry : seen) statistic += std::pow(entry.second - kExpected, 2) / kExpected;
  const auto freedom = static_cast<double>(outcomes - 1);
  const double variance = 2 / (9 * freedom);
  return std::abs(std::cbrt(statistic / freedom) - 1 + variance) < 4 * std::sqrt(variance);
}

Generator uniform(unsigned arity, std::uint32_t nodes) {
  return [=](Random& random) {
    Budget budget;
    Shapes tree{arity};
    append_random_tree(nodes, random, tree, budget);
    return text_of(tree.tree(0));
  };
}

// Gives every allowed entry of the inversion table the same chance.
Generator by_even_entries(unsigned arity, std::uint32_t nodes) {
  return [=](Random& random) {
    std::string table = "0";
    for (std::uint64_t entry = 0, node = 1; node < nodes; ++node) {
      entry = random.below(entry + arity);
      table += " " + std::to_string(entry);
    }
    Shapes tree{arity};
    parse_notation(table, Notation::inversion, tree);
    return text_of(tree.tree(0));
  };
}

// Draws again, one time in four, when the root has no first child.
Generator slightly_biased(unsigned arity, std::uint32_t nodes) {
  return [draw = uniform(arity, nodes)](Random& random) {
    const std::string tree = draw(random);
    return tree[1] == '.' && random.below(4) == 0 ? draw(random) : tree;
  };
}

TEST_CASE("random trees pass a chi-square test") {
  CHECK(looks_uniform(uniform(kBinary, 5), 42));
  CHECK(looks_uniform(uniform(kBinary, 6), 132));
  CHECK(looks_uniform(uniform(3, 4), 55));
  CHECK(looks_uniform(uniform(3, 5), 273));
  CHECK(looks_uniform(uniform(5, 3), 35));
  CHECK(looks_uniform(uniform(kOrdered, 6), 42));
}

TEST_CASE("the chi-square test rejects biased generators") {
  CHECK_FALSE(looks_uniform(by_even_entries(kBinary, 5), 42));
  CHECK_FALSE(looks_uniform(by_even_entries(3, 4), 55));
  CHECK_FALSE(looks_uniform(slightly_biased(kBinary, 5), 42));
  CHECK_FALSE(looks_uniform(slightly_biased(3, 4), 55));
}

TEST_CASE("large random trees are spread evenly over the indexes") {
  TreeCoder coder;
  const Big count = catalan(300);
  CHECK(looks_uniform(
      [&](Random& random) {
        Budget budget;
        Shapes tree{kBinary};
        append_random_tree(300, random, tree, budget);
        return Big(index_of(coder, tree.tree(0)) * 20 / count).get_str();
      },
      20));
}

TEST_CASE("draws below a bound are even where a remainder would not be") {
  constexpr std::uint64_t kBound = std::uint64_t{3} << 62;
  CHECK(looks_uniform([](Random& random) { return std::to_string(random.below(kBound) % 3); }, 3));
  const Big bound = Big(5) << 100;
  CHECK(looks_uniform(
      [&](Random& random) { return Big(random_below(bound, random) >> 100).get_str(); }, 5));
}

// The expected values come from a separate program in Python.
TEST_CASE("a seed gives the same trees everywhere") {
  Random random(1);
  CHECK(random.next() == 12966619160104079557U);
  CHECK(uniform(kBinary, 10)(random) == "(((..).)((((..)(.(..)))(..)).))");
  CHECK(uniform(3, 6)(random) == "(((...)..).((...).(...)))");
}

}  // namespace
}  // namespace treepack
