#include "support.h"
#include "treepack/family.h"
#include "treepack/progress.h"

namespace treepack {
namespace {

std::string listed(Family& family, std::uint64_t size, const ShapeFormat& format = {}) {
  std::string text;
  StringSink sink(text);
  unwrap(family.list_text(size, sink, format));
  return text;
}

TEST_CASE("a family tells its names, its arity and whether it has colours") {
  CHECK(std::string(family_names().back()) == "btree");
  CHECK(unwrap(Family::named("kary:3")).arity() == 3);
  CHECK(!unwrap(Family::named("avl")).has_colors());
  CHECK(unwrap(Family::named("red-black")).has_colors());
}

TEST_CASE("text is ranked and unranked as the list runs, in each order") {
  std::string lists[3];
  for (const Order order : {Order::preorder, Order::split, Order::level}) {
    Family family = unwrap(Family::named("binary"));
    unwrap(family.set_order(order));
    std::string& list = lists[static_cast<int>(order)];
    for (int index = 0; index < 42; ++index) {
      const std::string tree = unwrap(family.unrank_text(5, std::to_string(index), Notation::bits));
      const DecimalIndex ranked = unwrap(family.rank_text(tree, Notation::bits));
      CHECK((ranked.size == 5 && ranked.index == std::to_string(index)));
      list += tree + "\n";
    }
    CHECK(list == listed(family, 5, {Notation::bits}));
  }
  CHECK((lists[0] != lists[1] && lists[0] != lists[2] && lists[1] != lists[2]));
}

TEST_CASE("colours are shown in shape text, and refused elsewhere") {
  Family family = unwrap(Family::named("red-black"));
  CHECK(unwrap(family.unrank_text(3, unwrap(family.rank_text("([..][..])")).index)) ==
        "([..][..])");
  CHECK(family.unrank_text(3, "0", Notation::bits).error().kind == ErrorKind::misuse);
  CHECK(family.rank_text("110010", Notation::bits).error().kind == ErrorKind::misuse);
  CHECK(failure_of([&] { listed(family, 3, {Notation::bits}); }) == ErrorKind::misuse);
}

TEST_CASE("random text has the trees that the same seed gives as a forest") {
  Family family = unwrap(Family::named("avl"));
  const Forest forest = unwrap(family.random(30, 2, 7));
  std::string text;
  StringSink sink(text);
  unwrap(family.random_text(30, 2, 7, sink));
  CHECK(text == unwrap(shape_to_text(forest, 0)) + "\n" + unwrap(shape_to_text(forest, 1)) + "\n");
}

TEST_CASE("a list is converted, with warnings of what the format lacks") {
  Family family = unwrap(Family::named("binary"));
  int warnings = 0;
  CHECK(listed(family, 2, {.to = "newick", .on_warning = [&](std::string_view) { ++warnings; }}) ==
        "();\n();\n");
  CHECK(warnings == 1);
}

TEST_CASE("mistakes in a family's text are refused") {
  Family family = unwrap(Family::named("avl", {.nodes = 100}));
  CHECK(family.set_order(Order::level).error().kind == ErrorKind::misuse);
  CHECK(family.set_order(Order::split).ok());
  CHECK(family.rank_text("(.x)").error().offset == 2);
  for (const char* index : {"", "-1", "1 6", "17"}) {
    CHECK(family.unrank_text(7, index).error().kind == ErrorKind::misuse);
  }
  CHECK(family.unrank_text(101, "0").error().kind == ErrorKind::over_limit);
  CHECK(failure_of([&] { listed(family, 3, {.to = "yaml"}); }) == ErrorKind::misuse);
  CHECK(failure_of([&] { listed(family, 3, {Notation::bits, "json"}); }) == ErrorKind::misuse);
}

TEST_CASE("an endless list can be cancelled") {
  Family family = unwrap(Family::named("binary"));
  {
    const ProgressScope scope([](const Progress& done) { return done.trees < 10; });
    CHECK(failure_of([&] { listed(family, 60); }) == ErrorKind::cancelled);
  }
  const ProgressScope scope([](const Progress& done) { return done.trees < 10; });
  CHECK(family.list(60, [](const Forest&) { return true; }).error().kind == ErrorKind::cancelled);
}

}  // namespace
}  // namespace treepack
