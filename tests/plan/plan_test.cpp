#include "plan/plan.h"

#include "column/column_section.h"
#include "column/integers.h"
#include "random_forest.h"
#include "support.h"

namespace treepack {
namespace {

// The bytes that each column takes, having checked that they decode.
std::vector<std::size_t> coded_sizes(const ForestData& forest, bool modelled) {
  const ShapeExtras extras;
  ForestData decoded{forest.shapes, std::vector<Column>(forest.columns.size())};
  Budget budget;
  BlockSoFar so_far(decoded, extras, budget, "");
  std::vector<std::size_t> sizes(forest.columns.size());
  for (const CodedColumn& coded : code_columns(forest, extras, {.modelled = modelled})) {
    const Column& column = forest.columns[coded.number];
    static_cast<ColumnHeader&>(decoded.columns[coded.number]) = column;
    for (ColumnDecoder decoder(coded.section, column.size()); !decoder.is_done();) {
      decoder.take_step(so_far, coded.number, decoded.columns[coded.number]);
    }
    sizes[coded.number] = coded.section.size();
  }
  CHECK(decoded == forest);
  return sizes;
}

template <class Number>
void add_column(ForestData& forest, Type type, const std::vector<Number>& values) {
  Column& column = forest.columns.emplace_back();
  column.name = std::to_string(forest.columns.size());
  column.type = type;
  for (std::uint32_t node = 0; node < values.size(); ++node) column.append(node, values[node]);
}

// Complete binary trees of 31 nodes.
ForestData complete_trees(int count) {
  ForestData forest;
  for (int tree = 0; tree < count; ++tree) {
    for (std::vector<int> heights{4}; !heights.empty();) {
      const int height = heights.back();
      heights.pop_back();
      forest.shapes.child_counts.push_back(height > 0 ? 2 : 0);
      if (height > 0) heights.insert(heights.end(), 2, height - 1);
    }
    forest.shapes.end_tree();
  }
  return forest;
}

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
  const auto bytes = coded_sizes(forest, false);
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
  const auto bytes = coded_sizes(forest, true);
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
  CHECK(coded_sizes(forest, true)[0] < 1700 * 8);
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
  CHECK(coded_sizes(forest, true)[0] * 8 < kinds.size() * 3 / 2);
}

}  // namespace
}  // namespace treepack
