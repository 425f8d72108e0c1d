// What only the long search finds.

#include <random>

#include "made_up_columns.h"
#include "read/long_literals.h"

namespace treepack {
namespace {

constexpr ColumnHints kBestHints{.modelled = true, .best = true};

std::string random_word(std::mt19937_64& random, std::size_t size) {
  std::string word;
  while (word.size() < size) word += static_cast<char>('a' + random() % 26);
  return word;
}

TEST_CASE("a code is its sibling's or its parent's with digits added, and a padded copy is free") {
  std::mt19937_64 random(11);
  ForestData forest = complete_trees(100);
  const Topology topology(forest.shapes);
  std::vector<std::int64_t> codes, paddings, padded;
  for (std::uint32_t node = 0; node < forest.shapes.node_count(); ++node) {
    const std::uint32_t parent = topology.parents[node];
    if (parent == kNoNode) {
      codes.push_back(static_cast<std::int64_t>(1000 + random() % 9000));
      paddings.push_back(100'000'000);
    } else {
      codes.push_back(node == parent + 1 ? codes[parent] * 100 + 1 : codes[parent + 1] + 1);
      paddings.push_back(paddings[parent] / 100);
    }
    padded.push_back(codes.back() * paddings.back());
  }
  add_column(forest, Type::int64, codes);
  add_column(forest, Type::int64, padded);
  // Only the roots, of under two bytes each, are new.
  const auto bytes = coded_sizes(forest, kBestHints);
  CHECK(bytes[0] + bytes[1] < 1000);
}

TEST_CASE("a place in a line moves with the offset for as long as the line stays the same") {
  std::mt19937_64 random(12);
  ForestData forest = complete_trees(100);
  std::vector<std::int64_t> offsets{0}, lines{0}, places{0};
  while (offsets.size() < forest.shapes.node_count()) {
    const auto step = static_cast<std::int64_t>(random() % 256);
    const bool breaks = random() % 4 == 0;
    offsets.push_back(offsets.back() + step);
    lines.push_back(lines.back() + (breaks ? 1 : 0));
    places.push_back(breaks ? 0 : places.back() + step);
  }
  for (const auto* values : {&offsets, &lines, &places}) add_column(forest, Type::int64, *values);
  // A step is a byte, and whether the line breaks is under a bit.
  const auto bytes = coded_sizes(forest, kBestHints);
  CHECK(bytes[0] + bytes[1] + bytes[2] < offsets.size() * 3 / 2);
}

TEST_CASE("leaves that scale another column and parents that are means share one formula") {
  std::mt19937_64 random(13);
  ForestData forest = complete_trees(100);
  const Topology topology(forest.shapes);
  const std::uint32_t nodes = forest.shapes.node_count();
  std::vector<double> g(nodes), h(nodes);
  std::vector<float> values(nodes), weights(nodes), outputs(nodes);
  for (std::uint32_t node = nodes; node-- > 0;) {
    const bool leaf = topology.sizes[node] == 1;
    const std::uint32_t right = leaf ? 0 : topology.next_sibling(node + 1);
    h[node] = leaf ? static_cast<double>(random() >> 11) * 0x1p-48 + 1 : h[node + 1] + h[right];
    outputs[node] = static_cast<float>(static_cast<double>(random() >> 11) * 0x1p-53 - 0.5);
    g[node] = leaf ? outputs[node] * 3.5 * (h[node] + 1) : g[node + 1] + g[right];
    weights[node] = static_cast<float>(h[node]);
    values[node] = static_cast<float>(g[node] / (h[node] + 1));
  }
  add_column(forest, Type::float32, values);
  add_column(forest, Type::float32, weights);
  add_column(forest, Type::float32, std::vector<float>());
  for (std::uint32_t node = 0; node < nodes; ++node) {
    if (topology.sizes[node] == 1) forest.columns[2].append(node, outputs[node]);
  }
  // The 1,600 leaves are noise once, of about 3.3 bytes each.
  const auto bytes = coded_sizes(forest, kBestHints);
  CHECK(bytes[0] + bytes[2] < 7000);
}

TEST_CASE("an initial comes after the name that it is taken from") {
  std::mt19937_64 random(14);
  ForestData forest = complete_trees(100);
  std::vector<std::string> initials, names;
  while (names.size() < forest.shapes.node_count()) {
    names.push_back(random_word(random, 1) + "an" + random_word(random, 4));
    initials.push_back(names.back().substr(0, 1));
  }
  add_column(forest, Type::bytes, initials);
  add_column(forest, Type::bytes, names);
  CHECK(coded_sizes(forest, kBestHints)[0] < 200);
}

TEST_CASE("a string's context may be what tells its ending") {
  std::mt19937_64 random(15);
  ForestData forest = complete_trees(100);
  std::vector<std::string> stems, names;
  for (const auto children : forest.shapes.child_counts) {
    stems.push_back(random_word(random, 6));
    names.push_back(stems.back() + (children == 0 ? "gate" : "shire"));
  }
  add_column(forest, Type::bytes, stems);
  add_column(forest, Type::bytes, names);
  CHECK(coded_sizes(forest, kBestHints)[1] < coded_sizes(forest, {.modelled = true})[1] / 2);
}

TEST_CASE("short lines between an alignment's rows join the row before them") {
  std::mt19937_64 random(16);
  BlockDraft draft;
  draft.shapes = complete_trees(1).shapes;
  for (int row = 0; row < 40; ++row)
    draft.block_template += "<seq>" + random_word(random, 500) + "</seq>\n</row>\n<row>\n";
  move_long_literals(draft);
  CHECK(draft.fields.back().tokens.size() == 40);
}

}  // namespace
}  // namespace treepack
