#include "plan/plan.h"

#include "column/integers.h"
#include "made_up_columns.h"
#include "plan/formulas/formulas.h"
#include "random_forest.h"
#include "support.h"

namespace treepack {
namespace {

TEST_CASE("integers are packed at their minimal width") {
  std::mt19937_64 random(1);
  for (const unsigned width : {1U, 7U, 13U, 40U}) {
    Words words(800);
    for (std::uint64_t& word : words) word = (random() >> (64 - width)) - 50;
    std::string bytes;
    write_integers(words, bytes);
    CHECK(bytes.size() <= 100 * width + 7);
    ByteReader in(bytes);
    Budget budget;
    CHECK(read_integers(in, words.size(), budget) == words);
  }
}

TEST_CASE("a column that repeats the shape or another column is nearly free, even unmodelled") {
  std::mt19937_64 random(2);
  ForestData forest;
  add_random_tree(forest.shapes, 3000, random);
  const Topology topology(forest.shapes);
  std::vector<std::int64_t> depths, sizes, noise;
  for (std::uint32_t node = 0; node < 3000; ++node) {
    depths.push_back(node == 0 ? 1 : depths[topology.parents[node]] + 1);
    sizes.push_back(topology.sizes[node]);
    noise.push_back(static_cast<std::int64_t>(random() % 1000000));
  }
  for (const auto* values : {&depths, &sizes, &noise, &noise})
    add_column(forest, Type::int64, *values);
  const auto bytes = coded_sizes(forest, {});
  CHECK(bytes[0] < 16);
  CHECK(bytes[1] < 16);
  CHECK(bytes[3] < 16);
}

TEST_CASE("the sums, means and gains of a boosted model are found, whatever the columns' order") {
  constexpr double kLambda = 2.5;
  constexpr double kRate = 0.07;
  std::mt19937_64 random(3);
  ForestData forest = complete_trees(100);
  const Topology topology(forest.shapes);
  const std::uint32_t nodes = forest.shapes.node_count();
  std::vector<double> g(nodes), h(nodes);
  std::vector<float> gains(nodes), values(nodes), weights(nodes);
  const auto score = [&](std::uint32_t node) { return g[node] * g[node] / (h[node] + kLambda); };
  for (std::uint32_t node = nodes; node-- > 0;) {
    const bool leaf = topology.sizes[node] == 1;
    const std::uint32_t right = leaf ? 0 : topology.next_sibling(node + 1);
    g[node] = leaf ? static_cast<double>(random() >> 11) * 0x1p-48 - 16 : g[node + 1] + g[right];
    h[node] = leaf ? static_cast<double>(random() >> 11) * 0x1p-48 + 1 : h[node + 1] + h[right];
    weights[node] = static_cast<float>(h[node]);
    values[node] = static_cast<float>(g[node] / (h[node] + kLambda) * (leaf ? kRate : 1));
    gains[node] = leaf ? 0 : static_cast<float>(score(node + 1) + score(right) - score(node));
  }
  for (const auto* column : {&gains, &values, &weights}) add_column(forest, Type::float32, *column);
  // The 1,600 leaves' values and weights are noise, of about 3.2 bytes each.
  const auto bytes = coded_sizes(forest, {.modelled = true});
  CHECK(bytes[0] < 1500);
  CHECK(bytes[1] < 6300);
  CHECK(bytes[2] < 5700);
}

TEST_CASE("a second child's length follows from the heights of a tree whose leaves are level") {
  std::mt19937_64 random(4);
  ForestData forest = complete_trees(100);
  const Topology topology(forest.shapes);
  std::vector<double> heights(forest.shapes.node_count()), lengths(heights.size());
  for (std::uint32_t node = 0; node < heights.size(); ++node) {
    const double above = topology.parents[node] == kNoNode ? 100 : heights[topology.parents[node]];
    heights[node] =
        topology.sizes[node] == 1 ? 0 : above * static_cast<double>(random() >> 11) * 0x1p-53;
    lengths[node] = above - heights[node];
  }
  add_column(forest, Type::float64, lengths);
  CHECK(coded_sizes(forest, {.modelled = true})[0] < 1700 * 8);
}

TEST_CASE("doubles that were floats keep their trailing zeros under a formula") {
  std::mt19937_64 random(6);
  ForestData forest = complete_trees(100);
  std::vector<double> exact, narrowed;
  for (std::uint32_t node = 0; node < forest.shapes.node_count(); ++node) {
    exact.push_back(1 + static_cast<double>(random() >> 11) * 0x1p-53);
    narrowed.push_back(static_cast<float>(exact.back() * 3));
  }
  add_column(forest, Type::float64, exact);
  add_column(forest, Type::float64, narrowed);
  const ShapeExtras extras;
  Budget budget;
  BlockSoFar so_far(forest, extras, budget, "");
  so_far.set_ready(0);
  Candidate candidate(so_far, 1);
  FormulaEstimator estimator(candidate, nullptr);
  const std::uint32_t others[] = {0};
  CHECK(best_formula(estimator, {others}, {}).saving > estimator.plain_bits() / 2);
}

TEST_CASE("a symbol that mostly follows from its parent's is coded given that") {
  std::mt19937_64 random(5);
  ForestData forest = complete_trees(200);
  const Topology topology(forest.shapes);
  std::vector<std::uint64_t> kinds;
  std::vector<std::string> names;
  for (const std::uint32_t parent : topology.parents) {
    kinds.push_back(parent == kNoNode ? random() % 32 : (kinds[parent] * 5 + random() % 2) % 32);
    names.push_back("kind " + std::to_string(kinds.back()));
  }
  add_column(forest, Type::bytes, names);
  // Its entropy is 1.13 bits a node, against 5 with no context.
  CHECK(coded_sizes(forest, {.modelled = true})[0] * 8 < kinds.size() * 3 / 2);
}

}  // namespace
}  // namespace treepack
