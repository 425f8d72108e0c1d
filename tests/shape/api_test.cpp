#include <doctest/doctest.h>

#include "treepack/shape.h"

namespace treepack {
namespace {

using Words = std::vector<std::uint64_t>;

TEST_CASE("the manual's example") {
  const Result<Forest> tree = shape_from_text(kBinary, "(((..).)(..))");
  REQUIRE(tree.ok());
  const Result<ShapeIndex> index = rank_shape(*tree, 0, Order::split);
  REQUIRE(index.ok());
  CHECK(index->width == 4);
  CHECK(index->words == Words{8});
  const Result<Forest> back = unrank_shape(kBinary, index->nodes, index->words, Order::split);
  CHECK(*shape_to_text(*back, 0, Notation::inversion) == "0 1 2 0");
}

TEST_CASE("random forests go to indexes and back through the public functions") {
  for (const unsigned arity : {kOrdered, kBinary}) {
    for (const std::uint64_t nodes : {0, 1, 33, 5000}) {
      const Forest forest = *random_shapes(arity, nodes, 2, 7);
      CHECK(forest.tree_count() == 2);
      CHECK(forest.node_count() == 2 * nodes);
      const ShapeIndex index = *rank_shape(forest, 1);
      CHECK(index.words.size() == (index.width + 63) / 64);
      CHECK(*shape_to_text(*unrank_shape(arity, nodes, index.words), 0) ==
            *shape_to_text(forest, 1));
    }
  }
}

TEST_CASE("the public functions report mistakes as values") {
  const Forest ternary = *random_shapes(3, 5, 1, 0);
  CHECK(rank_shape(ternary, 0).error().kind == ErrorKind::misuse);
  CHECK(shape_to_text(ternary, 1).error().kind == ErrorKind::misuse);
  CHECK(shape_to_text(ternary, 0, Notation::cipher).error().kind == ErrorKind::misuse);
  CHECK(shape_from_text(kBinary, "A . .", Notation::tableau).error().kind == ErrorKind::misuse);
  CHECK(shape_from_text(kBinary, "(.)").error().offset == 2);
  CHECK(unrank_shape(kBinary, 3, Words{5}).error().kind == ErrorKind::misuse);
  CHECK(unrank_shape(kBinary, 3, Words{4, 0, 0}).ok());
  CHECK(unrank_shape(kBinary, std::uint64_t{1} << 32, {}).error().kind == ErrorKind::over_limit);
  CHECK(random_shapes(256, 1, 1, 0).error().kind == ErrorKind::misuse);
  CHECK(random_shapes(kBinary, 1 << 20, 1 << 20, 0).error().kind == ErrorKind::over_limit);
}

}  // namespace
}  // namespace treepack
