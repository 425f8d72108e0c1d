#include "treepack/forest.h"

#include <bit>
#include <functional>

#include "forest/forest_state.h"
#include "support.h"

namespace treepack {
namespace {

TEST_CASE("a built forest can be walked in every direction") {
  ForestBuilder builder;
  const std::size_t name = builder.add_column("name", Type::bytes);
  const std::size_t year = builder.add_column("year", Type::int64, Scope::tree);
  builder.end_tree();
  builder.open_node();
  for (const char* child : {"left", "right"}) {
    builder.open_node();
    builder.set(name, child);
    builder.close_node();
  }
  builder.set(name, "top");
  builder.set(year, std::int64_t{1859});
  builder.close_node();
  builder.end_tree();
  const Forest forest = unwrap(builder.finish());

  CHECK(forest.tree_count() == 2);
  CHECK(!forest.root(0));
  CHECK(forest.tree_value(0, year) == Value{});
  const Node root = forest.root(1);
  CHECK(root.value(name) == Value("top"));
  CHECK(root.subtree_size() == 3);
  CHECK(root.child_count() == 2);
  CHECK(!root.parent());
  CHECK(!root.next_sibling());
  CHECK(root.first_child().next_sibling() == root.child(1));
  CHECK(root.child(1).value("name") == Value("right"));
  CHECK(root.child(1).parent() == root);
  CHECK(root.child(1).value(year) == Value(std::int64_t{1859}));
  CHECK(!root.child(2));
  CHECK(root.value("missing") == Value{});
}

TEST_CASE("a lone right child stays on the right, and a NaN keeps its payload") {
  ForestBuilder builder(kBinary);
  const std::size_t column = builder.add_column("x", Type::float64);
  builder.open_node();
  builder.open_node(1);
  builder.set(column, std::bit_cast<double>(0xFFF8000000000123));
  builder.close_node();
  builder.close_node();
  builder.end_tree();
  const Forest forest = unwrap(builder.finish());
  CHECK(!forest.root(0).child(0));
  const Value value = forest.root(0).child(1).value(column);
  CHECK(std::bit_cast<std::uint64_t>(std::get<double>(value)) == 0xFFF8000000000123);
}

TEST_CASE("each mistake in building is reported by finish") {
  // Each starts inside the root, in a binary tree with one column of decimals.
  const std::function<void(ForestBuilder&)> mistakes[] = {
      [](ForestBuilder& b) { b.set(1, Decimal{}); },
      [](ForestBuilder& b) { b.set(0, true); },
      [](ForestBuilder& b) { b.set(0, Decimal{1, 10000}); },
      [](ForestBuilder& b) { b.set(0, Decimal{}), b.set(0, Decimal{}); },
      [](ForestBuilder& b) { b.open_node(2), b.close_node(); },
      [](ForestBuilder& b) { b.open_node(1), b.close_node(), b.open_node(0), b.close_node(); },
      [](ForestBuilder& b) { b.close_node(), b.open_node(); },
      [](ForestBuilder& b) { b.close_node(); },
      [](ForestBuilder& b) { b.open_node(); }};
  for (const auto& mistake : mistakes) {
    ForestBuilder builder(kBinary);
    builder.add_column("x", Type::decimal);
    builder.open_node();
    mistake(builder);
    builder.close_node();
    builder.end_tree();
    CHECK(failure_of([&] { unwrap(builder.finish()); }) == ErrorKind::misuse);
  }
}

TEST_CASE("a child by its position is the one that the siblings lead to, in nodes of any width") {
  ForestBuilder builder;
  builder.open_node();
  for (int width = 0; width < 70; ++width) {
    builder.open_node();
    for (int child = 0; child < width; ++child) {
      for (int depth = 0; depth <= child % 3; ++depth) builder.open_node();
      for (int depth = 0; depth <= child % 3; ++depth) builder.close_node();
    }
    builder.close_node();
  }
  builder.close_node();
  builder.end_tree();
  const Forest forest = unwrap(builder.finish());
  for (std::size_t index = 0; index < forest.node_count(); ++index) {
    const Node node = forest.node(index);
    std::size_t position = 0;
    for (Node child = node.first_child(); child; child = child.next_sibling()) {
      REQUIRE(node.child(position++) == child);
    }
    REQUIRE_FALSE(node.child(position));
    REQUIRE_FALSE(node.child(std::size_t{1} << 32));
  }
}

// If each call walked the siblings, this would take a million million steps.
TEST_CASE("a loop over the positions of a million and a half children ends") {
  constexpr std::size_t kChildren = 1'500'000;
  ForestData star;
  star.shapes.child_counts.resize(kChildren + 1);
  star.shapes.child_counts[0] = kChildren;
  star.shapes.end_tree();
  const Forest forest = ForestState::wrap(std::move(star));
  const Node root = forest.root(0);
  std::size_t right = 0;
  for (std::size_t position = 0; position < kChildren; ++position) {
    right += root.child(position).index() == position + 1 ? 1 : 0;
  }
  CHECK(right == kChildren);
}

}  // namespace
}  // namespace treepack
