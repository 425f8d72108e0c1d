#include <fstream>

#include "reference.h"
#include "shape/index/split.h"
#include "shape/notation.h"
#include "shape/shape_set.h"

namespace treepack {
namespace {

constexpr BallotTiers kUsual;
constexpr BallotTiers kWideTable{.narrow_steps = 0};
constexpr BallotTiers kBatches{.narrow_steps = 0, .table_steps = 0};
constexpr BallotTiers kDivideAndConquer{.batch_ones = 0, .batch_limbs = 0};

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

std::string left_path(std::size_t nodes) {
  return repeated("(", nodes) + "." + repeated(".)", nodes);
}
std::string right_path(std::size_t nodes) {
  return repeated("(.", nodes) + "." + repeated(")", nodes);
}
std::string zigzag_path(std::size_t nodes) {
  return repeated("((.", nodes / 2) + (nodes % 2 != 0 ? "(..)" : ".") + repeated(").)", nodes / 2);
}

// Counts the trees that do not have their place in the list as their index, either way.
std::size_t misplaced(TreeCoder coder, const Shapes& in_order) {
  Budget budget;
  Shapes unranked{kBinary};
  std::size_t wrong = 0;
  const std::uint32_t nodes = in_order.tree(0).node_count();
  for (Limb index = 0; index < in_order.tree_count(); ++index) {
    wrong += coder.rank(in_order.tree(index), budget)[0] != index ? 1 : 0;
    wrong += coder.unrank(&index, nodes, unranked, budget) ? 0 : 1;
  }
  const Limb past_the_end = in_order.tree_count();
  wrong += coder.unrank(&past_the_end, nodes, unranked, budget) ? 1 : 0;
  return wrong + (unranked == in_order ? 0 : 1);
}

// The first and last indexes, and those on either side of a change high in the tree.
std::vector<Big> awkward_indexes(TreeCoder& coder, std::uint32_t nodes) {
  const Big count = catalan(nodes);
  std::vector<Big> indexes{0, 1, count - 2, count - 1, count / 2};
  Random random(nodes);
  for (const std::uint32_t fixed : {1U, 7U, nodes / 3, nodes - 40}) {
    Budget budget;
    Shapes left{kBinary};
    append_random_tree(fixed, random, left, budget);
    const std::string first = "(" + text_of(left.tree(0)) + right_path(nodes - 1 - fixed) + ")";
    const Big boundary = index_of(coder, shape_of(first).tree(0));
    indexes.insert(indexes.end(), {boundary - 1, boundary, boundary + 1});
  }
  return indexes;
}

TEST_CASE("the known indexes and widths are reproduced") {
  std::ifstream file(TREEPACK_SOURCE_DIR "/tests/data/ranks.tsv");
  std::string line;
  REQUIRE(std::getline(file, line));
  std::uint32_t nodes = 0;
  std::uint64_t width = 0;
  std::string indexes[3];
  std::string text;
  int rows = 0;
  for (; file >> nodes >> width >> indexes[0] >> indexes[1] >> indexes[2] >> text; ++rows) {
    for (const Order order : kOrders) {
      const std::string& expected = indexes[static_cast<int>(order)];
      Budget budget;
      const IndexText found = index_text(shape_of(text).tree(0), order, budget);
      CHECK(found.decimal == expected);
      CHECK(found.width == width);
      for (const BallotTiers& tiers : {kUsual, kWideTable, kBatches, kDivideAndConquer}) {
        CAPTURE(order);
        TreeCoder coder(order, tiers);
        CHECK(index_of(coder, shape_of(text).tree(0)).get_str() == expected);
        CHECK(text_of(tree_at(coder, nodes, Big(expected)).tree(0)) == text);
      }
    }
  }
  CHECK(rows == 237);
}

TEST_CASE("every tree of up to 11 nodes has its place in each order, on every tier") {
  const auto trees = all_binary_trees(11);
  for (unsigned nodes = 1; nodes <= 11; ++nodes) {
    for (const Order order : kOrders) {
      CAPTURE(nodes);
      CAPTURE(order);
      Shapes in_order{kBinary};
      for (const std::string& tree : sorted_by(order, trees[nodes])) parse_shape(tree, in_order);
      for (const BallotTiers& tiers : {kUsual, kWideTable, kBatches, kDivideAndConquer}) {
        CHECK(misplaced(TreeCoder(order, tiers), in_order) == 0);
        if (order == Order::split) break;  // It has no such tiers.
      }
    }
  }
}

TEST_CASE("Catalan numbers and widths are right at every size that needs no allocation") {
  BallotRanker ranker;
  Big expected = 1;
  Big found;
  int wrong = 0;
  for (std::uint32_t n = 0; n <= kMaxBallotOnes; ++n) {
    assign_limbs(found, ranker.catalan(n));
    wrong += found != expected || ranker.width(n) != bits_in(expected - 1) ? 1 : 0;
    expected = expected * (4 * n + 2) / (n + 2);
  }
  CHECK(wrong == 0);
}

TEST_CASE("random trees have the preorder index that plain arithmetic gives") {
  Random random(1);
  Budget budget;
  for (std::uint32_t nodes = 12; nodes < 9000; nodes += nodes < 140 ? 1 : nodes / 5) {
    CAPTURE(nodes);
    Shapes tree{kBinary};
    append_random_tree(nodes, random, tree, budget);
    const Big expected = plain_preorder_index(text_of(tree.tree(0)));
    for (const BallotTiers& tiers : {kUsual, kDivideAndConquer}) {
      TreeCoder coder(Order::preorder, tiers);
      CHECK(index_of(coder, tree.tree(0)).get_str() == expected.get_str());
      CHECK(tree_at(coder, nodes, expected) == tree);
    }
  }
}

TEST_CASE("first, last and boundary indexes round-trip at large sizes") {
  for (const std::uint32_t nodes : {64U, 65U, 97U, 256U, 1000U, 4096U, 4097U, 8000U}) {
    for (const Order order : kOrders) {
      CAPTURE(nodes);
      CAPTURE(order);
      TreeCoder coder(order);
      TreeCoder other(order, kDivideAndConquer);
      for (const Big& index : awkward_indexes(coder, nodes)) {
        if (index < 0 || index >= catalan(nodes)) continue;
        const Shapes tree = tree_at(coder, nodes, index);
        CHECK((index_of(coder, tree.tree(0)) == index));
        if (nodes <= 1000) CHECK(tree_at(other, nodes, index) == tree);
        if (order == Order::preorder) CHECK((plain_preorder_index(text_of(tree.tree(0))) == index));
      }
      CHECK(tree_at(coder, nodes, catalan(nodes)).tree_count() == 0);
      CHECK(tree_at(coder, nodes, (Big(1) << 2 * nodes) - 1).tree_count() == 0);
    }
  }
}

// Long runs of equal bits put an index close to many boundaries, and give trees far from random.
TEST_CASE("lopsided words and indexes round-trip") {
  Random random(5);
  for (int round = 0; round < 300; ++round) {
    const auto nodes = static_cast<std::uint32_t>(65 + random.below(900));
    CAPTURE(round);
    std::string bits;
    for (std::uint64_t ones = 0, zeros = 0; zeros < nodes;) {
      const std::uint64_t longest = 1 + random.below(1 + round);
      for (auto run = random.below(longest + 1); run > 0 && ones < nodes; --run, ++ones)
        bits += '1';
      for (auto run = random.below(longest + 1); run > 0 && zeros < ones; --run, ++zeros)
        bits += '0';
    }
    Shapes tree{kBinary};
    parse_notation(bits, Notation::bits, tree);
    const Big index = plain_preorder_index(text_of(tree.tree(0)));
    const Big nearby = (index + (Big(1) << random.below(nodes)) - 1) % catalan(nodes);
    for (const BallotTiers& tiers : {kUsual, kDivideAndConquer}) {
      TreeCoder coder(Order::preorder, tiers);
      CHECK((index_of(coder, tree.tree(0)) == index));
      CHECK(tree_at(coder, nodes, index) == tree);
      CHECK((index_of(coder, tree_at(coder, nodes, nearby).tree(0)) == nearby));
    }
  }
}

TEST_CASE("long paths are at the ends of the orders, and zigzags round-trip") {
  for (const Order order : kOrders) {
    const std::uint32_t nodes = order == Order::split ? 10'000 : 60'001;
    const Big last = catalan(nodes) - 1;
    TreeCoder coder(order);
    CHECK((index_of(coder, shape_of(right_path(nodes)).tree(0)) ==
           (order == Order::level ? last : Big(0))));
    if (order != Order::level) CHECK((index_of(coder, shape_of(left_path(nodes)).tree(0)) == last));
    for (const std::string& text : {left_path(nodes), right_path(nodes), zigzag_path(nodes)}) {
      const Shapes tree = shape_of(text);
      CHECK(tree_at(coder, nodes, index_of(coder, tree.tree(0))) == tree);
    }
  }
}

TEST_CASE("random trees have the split index that its definition gives") {
  Random random(2);
  Budget budget;
  TreeCoder coder(Order::split);
  Shapes left{kBinary};
  Shapes right{kBinary};
  for (const std::uint32_t on_left : {0U, 1U, 18U, 36U, 37U, 300U}) {
    for (const std::uint32_t on_right : {0U, 1U, 18U, 36U, 37U, 300U}) {
      left.clear();
      right.clear();
      append_random_tree(on_left, random, left, budget);
      append_random_tree(on_right, random, right, budget);
      Big index =
          index_of(coder, left.tree(0)) * catalan(on_right) + index_of(coder, right.tree(0));
      for (std::uint32_t i = 0; i < on_left; ++i)
        index += catalan(i) * catalan(on_left + on_right - i);
      const Shapes tree = shape_of("(" + text_of(left.tree(0)) + text_of(right.tree(0)) + ")");
      CHECK((index_of(coder, tree.tree(0)) == index));
      CHECK(tree_at(coder, tree.node_count(), index) == tree);
    }
  }
}

TEST_CASE("a reserved coder takes no memory, and gives GMP none to allocate") {
  static int gmp_allocations = 0;
  static void* (*allocate)(std::size_t) = nullptr;
  Random random(4);
  Budget unlimited;
  Shapes trees{kOrdered};
  for (const std::uint32_t nodes : {1U, 16U, 65U, 300U, 2048U, kMaxBallotOnes}) {
    append_random_tree(nodes, random, trees, unlimited);
  }
  mp_get_memory_functions(&allocate, nullptr, nullptr);
  const auto counting = [](std::size_t size) {
    ++gmp_allocations;
    return allocate(size);
  };
  mp_set_memory_functions(counting, nullptr, nullptr);
  for (const Order order : {Order::preorder, Order::level}) {
    TreeCoder coder(order);
    coder.reserve(kMaxBallotOnes);
    Budget no_memory(Limits{.memory = 0});
    Shapes back{kOrdered};
    for (std::uint32_t i = 0; i < trees.tree_count(); ++i) {
      const ShapeView tree = trees.tree(i);
      CHECK(coder.unrank(coder.rank(tree, no_memory).data(), tree.node_count(), back, no_memory));
    }
    CHECK(back == trees);
  }
  CHECK(gmp_allocations == 0);
  CHECK((catalan(100) > 0 && gmp_allocations > 0));
  mp_set_memory_functions(nullptr, nullptr, nullptr);
}

TEST_CASE("an ordered tree has the index of its first-child, next-sibling binary tree") {
  for (const Order order : kOrders) {
    TreeCoder coder(order);
    CHECK((index_of(coder, shape_of("((()(()))()(()))", kOrdered).tree(0)) ==
           index_of(coder, shape_of("((.((..).))(.((..).)))").tree(0))));
  }
}

TEST_CASE("sizes past a limit are refused") {
  Shapes out{kBinary};
  Budget unlimited;
  CHECK(failure_of([&] {
          make_catalan_set(kBinary, Order::split)->unrank(kMaxSplitOnes + 1, 0, out, unlimited);
        }) == ErrorKind::over_limit);
  const auto set = make_catalan_set(kBinary, Order::preorder);
  for (const Limits& limits :
       {Limits{.nodes = 9999}, Limits{.memory = 9999}, Limits{.work = 9999}}) {
    Budget budget(limits);
    CHECK(failure_of([&] { set->unrank(10'000, 0, out, budget); }) == ErrorKind::over_limit);
  }
  CHECK(failure_of([&] { set->unrank(3, 5, out, unlimited); }) == ErrorKind::misuse);
  CHECK(failure_of([&] { set->unrank(0, 1, out, unlimited); }) == ErrorKind::misuse);
  CHECK(failure_of([&] { set->unrank(3, Big(1) << 64, out, unlimited); }) == ErrorKind::misuse);
  CHECK(out.tree_count() == 0);
}

}  // namespace
}  // namespace treepack
