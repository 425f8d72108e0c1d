#include "treepack/count.h"

#include "support.h"

namespace treepack {
namespace {

// "size/group:number " for each count.
template <class Counter>
std::string table(Counter counter, std::string_view what, std::uint64_t size,
                  const CountOptions& options = {}) {
  std::string text;
  const CountVisitor add = [&](const Count& count) {
    text +=
        std::to_string(count.size) + "/" + std::to_string(count.group) + ":" + count.number + " ";
    return true;
  };
  unwrap(counter(what, size, add, options));
  return text;
}

TEST_CASE("trees are counted by size, height and Strahler number") {
  CHECK(table(count_trees, "binary", 10) == "10/0:16796 ");
  CHECK(table(count_trees, "full", 3, {.up_to = true}) == "0/0:0 1/0:1 2/0:0 3/0:1 ");
  CHECK(table(count_trees, "increasing", 7) == "7/0:272 ");
  CHECK(table(count_trees, "avl", 7, {.by = CountBy::height}) == "7/3:1 7/4:16 ");
  CHECK(table(count_trees, "binary", 3, {.by = CountBy::strahler}) == "3/1:4 3/2:1 ");
  // The 40th Catalan number is 2622127042276492108820.
  CHECK(table(count_trees, "binary", 40, {.modulus = "1000000000000000000000"}) ==
        "40/0:622127042276492108820 ");
}

TEST_CASE("an equation gives counts, which may be fractions") {
  CHECK(table(count_by_equation, "A = x + A^2", 5) == "5/0:14 ");
  CHECK(table(count_by_equation, "A = x - x*A/2", 2, {.up_to = true}) == "0/0:0 1/0:1 2/0:-1/2 ");
  const Error error = count_by_equation("A = x + ?", 5, [](const Count&) { return true; }).error();
  CHECK((error.kind == ErrorKind::syntax && error.column == 9));
}

TEST_CASE("a visitor stops a table of counts") {
  std::uint64_t seen = 0;
  unwrap(count_trees("binary", 9, [&](const Count&) { return ++seen < 3; }, {.up_to = true}));
  CHECK(seen == 3);
}

TEST_CASE("a count that makes no sense, or costs too much, is refused") {
  const auto refusal = [](std::string_view family, std::uint64_t size,
                          const CountOptions& options) {
    return failure_of([&] { table(count_trees, family, size, options); });
  };
  for (const char* modulus : {"0", "1", "-7", "7 "}) {
    CHECK(refusal("binary", 5, {.modulus = modulus}) == ErrorKind::misuse);
  }
  CHECK(refusal("oak", 5, {}) == ErrorKind::misuse);
  CHECK(refusal("avl", 5, {.by = CountBy::strahler}) == ErrorKind::misuse);
  CHECK(refusal("binary", 5, {.by = CountBy::height}) == ErrorKind::misuse);
  CHECK(refusal("increasing", 5, {.by = CountBy::height}) == ErrorKind::misuse);
  CHECK(refusal("binary", std::uint64_t{1} << 32, {}) == ErrorKind::over_limit);
  CHECK(refusal("avl", 5000, {.limits = {.work = 1000}}) == ErrorKind::over_limit);
  CHECK(failure_of([] { table(count_by_equation, "A = x", 1, {.by = CountBy::height}); }) ==
        ErrorKind::misuse);
}

}  // namespace
}  // namespace treepack
