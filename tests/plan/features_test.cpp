// Features and the numbers of keys, against the plain ways to find them.
#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <utility>

#include "column/key_numbers.h"

namespace treepack {
namespace {

Shapes random_ordered_shapes(std::mt19937& random) {
  Shapes shapes;
  for (int tree = 0; tree < 4; ++tree) {
    for (std::uint32_t open = random() % 8 != 0 ? 1 : 0, nodes = 0; open > 0; ++nodes) {
      const std::uint32_t children = nodes < 30 && random() % 2 == 0 ? random() % 7 : 0;
      shapes.child_counts.push_back(children);
      open += children - 1;
    }
    shapes.end_tree();
  }
  return shapes;
}

// What a walk with a stack finds.
struct WalkedFacts {
  explicit WalkedFacts(const Shapes& shapes) {
    for (NodeTable* table :
         {&parents, &sizes, &depths, &elders, &last_children, &inorder, &postorder}) {
      table->assign(shapes.node_count(), kNoNode);
    }
    NodeTable left = shapes.child_counts;
    NodeTable path;
    std::uint32_t in_order = 0;
    std::uint32_t ended = 0;
    for (std::uint32_t node = 0; node < shapes.node_count(); ++node) {
      depths[node] = static_cast<std::uint32_t>(path.size());
      if (!path.empty()) {
        parents[node] = path.back();
        elders[node] = std::exchange(last_children[path.back()], node);
        --left[path.back()];
      }
      path.push_back(node);
      for (; !path.empty(); path.pop_back()) {
        const std::uint32_t open = path.back();
        const bool is_entered = open == node && left[open] > 0;
        if (!is_entered && inorder[open] == kNoNode) inorder[open] = in_order++;
        if (left[open] > 0) break;
        sizes[open] = node + 1 - open;
        postorder[open] = ended++;
      }
    }
  }

  NodeTable parents, sizes, depths, elders, last_children, inorder, postorder;
};

TEST_CASE("features are what a walk of the trees finds") {
  std::mt19937 random(2);
  for (int round = 0; round < 100; ++round) {
    const Shapes shapes = random_ordered_shapes(random);
    const WalkedFacts walked(shapes);
    const ShapeExtras extras;
    Budget budget;
    Features features(shapes, extras, budget);
    CHECK(features.topology().parents == walked.parents);
    CHECK(features.topology().sizes == walked.sizes);
    CHECK(features.feature(Origin::depth) == walked.depths);
    CHECK(features.links(Relation::previous_sibling) == walked.elders);
    CHECK(features.links(Relation::last_child) == walked.last_children);
    CHECK(features.ranks(Walk::inorder) == walked.inorder);
    CHECK(features.ranks(Walk::postorder) == walked.postorder);

    NodeTable by_level(shapes.tree_starts[1]);
    std::iota(by_level.begin(), by_level.end(), 0);
    std::stable_sort(by_level.begin(), by_level.end(), [&](std::uint32_t a, std::uint32_t b) {
      return walked.depths[a] < walked.depths[b];
    });
    for (std::uint32_t number = 0; number < by_level.size(); ++number) {
      CHECK(features.feature(Origin::level_number)[by_level[number]] == number);
    }
  }
}

TEST_CASE("keys from a table are numbered as any context's are") {
  std::mt19937 random(3);
  for (int round = 0; round < 50; ++round) {
    ForestData forest{random_ordered_shapes(random), std::vector<Column>(2)};
    for (Column& column : forest.columns) column.type = Type::int64;
    for (std::uint32_t row = 0; row < forest.shapes.node_count(); ++row) {
      forest.columns[0].append(row, (static_cast<std::int64_t>(random() % 7) - 2) * 256);
      if (random() % 2 == 0) forest.columns[1].append(row, std::int64_t{0});
    }
    const ShapeExtras extras;
    Budget budget;
    BlockSoFar so_far(forest, extras, budget, {});
    so_far.set_ready(0);
    OwnColumn own_column(so_far, 1, Walk::preorder);
    for (const Origin origin : {column_origin(0), Origin::form, Origin::leaf, Origin::balance}) {
      ContextNumbers plain(own_column, {{origin}});
      with_key_numbers(own_column, {{origin}}, [&](auto& numbers) {
        for (std::uint32_t index = 0; index < own_column.size(); ++index) {
          CHECK(numbers.number(index) == plain.number(index));
        }
      });
    }
  }
}

}  // namespace
}  // namespace treepack
