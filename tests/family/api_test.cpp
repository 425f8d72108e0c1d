#include "support.h"
#include "treepack/family.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

TEST_CASE("a family is counted, drawn from and numbered through the public header") {
  Family family = unwrap(Family::named("red-black"));
  CHECK(unwrap(family.count(14)) == "3008");
  CHECK(unwrap(family.count(14, 1000)) == "8");
  const Forest drawn = unwrap(family.random(100, 2, 1));
  REQUIRE(drawn.node_count() == 200);
  const ShapeIndex index = unwrap(family.rank(drawn, 1));
  CHECK(index.nodes == 100);
  CHECK(index.words.size() == 2);
  const Forest again = unwrap(family.unrank(100, index.words));
  CHECK(unwrap(shape_to_text(again, 0)) == unwrap(shape_to_text(drawn, 1)));
  for (std::size_t node = 0; node < 100; ++node) {
    CHECK((again.node(node).value("color") == drawn.node(100 + node).value("color")));
  }
  CHECK((again.root(0).value("color") == Value(std::string_view("black"))));
}

TEST_CASE("chains are ordered trees, which can be written") {
  Family family = unwrap(Family::named("kary:1"));
  const Forest chains = unwrap(family.random(5, 2, 1));
  CHECK(chains.arity() == kOrdered);
  CHECK(unwrap(family.rank(chains, 1)).nodes == 5);
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink));
  CHECK(writer.write(chains).ok());
  CHECK(writer.finish().ok());
}

TEST_CASE("a public list comes in index order and can be stopped") {
  Family family = unwrap(Family::named("btree:2,3"));
  std::uint64_t seen = 0;
  unwrap(family.list(11, [&](const Forest& forest) {
    const ShapeIndex index = unwrap(family.rank(forest, 0));
    CHECK(index.nodes == 11);
    CHECK(index.width == 4);
    CHECK(index.words.at(0) == seen);
    return ++seen < 10;
  }));
  CHECK(seen == 10);
}

TEST_CASE("mistakes with a family come back as values") {
  CHECK(Family::named("splay").error().kind == ErrorKind::misuse);
  Family avl = unwrap(Family::named("avl"));
  const Forest path = unwrap(shape_from_text(kBinary, "(((..).).)"));
  CHECK(avl.rank(path, 0).error().message.starts_with("not in the family avl: node 0"));
  CHECK(avl.rank(path, 1).error().kind == ErrorKind::misuse);
  const std::uint64_t past_the_last[] = {17};
  CHECK(avl.unrank(7, past_the_last).error().kind == ErrorKind::misuse);
  CHECK(avl.count(std::uint64_t{1} << 40).error().kind == ErrorKind::over_limit);
  CHECK(avl.random(20'000, 1, 0).error().kind == ErrorKind::over_limit);
  CHECK(unwrap(Family::named("full")).random(4, 1, 0).error().kind == ErrorKind::misuse);
  CHECK(unwrap(Family::named("red-black")).rank(path, 0).error().message.starts_with("node 0 has"));
}

}  // namespace
}  // namespace treepack
