#include <algorithm>
#include <numeric>

#include "base/flat_map.h"
#include "model/clade_model.h"
#include "model/shape_model.h"
#include "model/text_model.h"
#include "random_forest.h"
#include "support.h"

namespace treepack {
namespace {

TextHint like_the_last(std::uint32_t number, const StringPool& earlier) {
  return {number > 0 ? earlier[number - 1] : "", number % 3};
}

std::size_t modelled_size(const StringPool& strings, std::string_view known = {}) {
  const std::string bytes = encode_text_model(strings, like_the_last, {known});
  Budget budget;
  CHECK(decode_text_model(bytes, strings.size(), strings.all_bytes().size(), like_the_last, {known},
                          budget) == strings);
  return bytes.size();
}

StringPool random_strings(unsigned count, unsigned alphabet) {
  std::mt19937 random(count);
  StringPool strings;
  while (strings.size() < count) {
    std::string text(random() % 40, '\0');
    for (char& letter : text) letter = static_cast<char>(random() % alphabet);
    strings.add(text);
  }
  return strings;
}

TEST_CASE("strings of any bytes round-trip, with a fitted code and without") {
  for (const unsigned alphabet : {1U, 2U, 256U}) {
    for (const unsigned count : {0U, 1U, 5U, 300U}) modelled_size(random_strings(count, alphabet));
  }
}

TEST_CASE("strings that quote the known text cost a fraction of their own size") {
  const StringPool strings = random_strings(200, 64);
  CHECK(modelled_size(strings, strings.all_bytes()) < modelled_size(strings) / 2);
}

TEST_CASE("modelled text must be of its stated size") {
  const StringPool strings = random_strings(5, 26);
  const std::string bytes = encode_text_model(strings, like_the_last, {});
  for (const std::size_t size : {strings.all_bytes().size() - 1, strings.all_bytes().size() + 1}) {
    Budget budget;
    CHECK(failure_of([&] { decode_text_model(bytes, 5, size, like_the_last, {}, budget); }) ==
          ErrorKind::corrupt);
  }
}

TEST_CASE("modelled shapes round-trip at every arity") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Shapes shapes = random_forest(seed).shapes;
    Budget budget;
    CHECK(decode_shape_model(encode_shape_model(shapes), shapes.arity, shapes.tree_count(),
                             shapes.node_count(), budget) == shapes);
  }
}

TEST_CASE("a ladder's modelled shape is nearly free") {
  Shapes ladder;
  for (int rung = 0; rung < 10000; ++rung)
    ladder.child_counts.insert(ladder.child_counts.end(), {2, 0});
  ladder.child_counts.push_back(0);
  ladder.end_tree();
  CHECK(encode_shape_model(ladder).size() < 40);
}

struct Phylogenies {
  // Joins neighbours among `taxa` until one tree is left. The same seed gives the same shape.
  void add(const std::vector<std::uint32_t>& taxa, std::uint64_t seed) {
    std::mt19937_64 random(seed);
    std::vector<std::vector<std::uint32_t>> parts(taxa.size(), {0});
    while (parts.size() > 1) {
      const std::size_t count = std::min<std::size_t>(parts.size(), random() % 6 == 0 ? 4 : 2);
      const auto first =
          parts.begin() + static_cast<std::ptrdiff_t>(random() % (parts.size() - count + 1));
      first->insert(first->begin(), static_cast<std::uint32_t>(count));
      for (std::size_t left = count - 1; left > 0; --left) {
        first->insert(first->end(), first[1].begin(), first[1].end());
        parts.erase(first + 1);
      }
    }
    shapes.append({kOrdered, parts[0]});
    for (const std::uint32_t taxon : taxa) labels.push_back(numbers.number(taxon));
  }

  std::size_t coded_size() const {
    const std::optional<CladeCode> code = encode_clade_model(shapes, labels);
    REQUIRE(code.has_value());
    Budget budget;
    const CladeForest forest =
        decode_clade_model(code->bytes, shapes.tree_count(), shapes.node_count(), budget);
    CHECK(forest.shapes == shapes);
    CHECK(forest.labels == labels);
    CHECK(forest.clades == code->clades);
    return code->bytes.size();
  }

  Shapes shapes;
  std::vector<std::uint32_t> labels;
  FlatMap numbers;
};

TEST_CASE("trees over changing taxa round-trip through the clade model") {
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::uint32_t> taxa(1 + seed);
    std::iota(taxa.begin(), taxa.end(), 0);
    Phylogenies forest;
    for (int tree = 0; tree < 30; ++tree) {
      std::swap(taxa[random() % taxa.size()], taxa[random() % taxa.size()]);
      const std::size_t count = random() % 4 == 0 ? 1 + random() % taxa.size() : taxa.size();
      forest.add({taxa.begin(), taxa.begin() + static_cast<std::ptrdiff_t>(count)}, random() % 3);
    }
    forest.coded_size();
  }
}

TEST_CASE("a tree seen before costs a few bits") {
  std::vector<std::uint32_t> taxa(100);
  std::iota(taxa.begin(), taxa.end(), 0);
  Phylogenies forest;
  forest.add(taxa, 1);
  const std::size_t first = forest.coded_size();
  for (int tree = 0; tree < 100; ++tree) forest.add(taxa, 1);
  CHECK(forest.coded_size() < first + 10);
}

TEST_CASE("the clade model declines many trees that have nothing in common") {
  std::mt19937 random(1);
  std::vector<std::uint32_t> taxa(60);
  std::iota(taxa.begin(), taxa.end(), 0);
  Phylogenies forest;
  for (unsigned tree = 0; tree < 128; ++tree) {
    if (tree == 127) forest.coded_size();
    std::shuffle(taxa.begin(), taxa.end(), random);
    forest.add(taxa, tree);
  }
  CHECK(!encode_clade_model(forest.shapes, forest.labels));
}

TEST_CASE("the clade model declines a label that is twice in a tree") {
  Phylogenies forest;
  forest.add({0, 1, 0}, 1);
  CHECK(!encode_clade_model(forest.shapes, forest.labels));
}

}  // namespace
}  // namespace treepack
