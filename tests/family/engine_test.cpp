#include <cmath>
#include <fstream>
#include <functional>
#include <map>
#include <set>

#include "family/counting.h"
#include "family/degree_sampler.h"
#include "family/family_set.h"
#include "family/membership.h"
#include "family/trees.h"
#include "support.h"

namespace treepack {
namespace {

using Texts = std::vector<std::string>;

// NOLINTBEGIN(misc-no-recursion): the trees have a dozen nodes at most.

// Every sequence of `count` positions with `nodes` nodes in all, as shape text.
Texts all_positions(unsigned arity, unsigned count, unsigned nodes, bool coloured) {
  if (count == 0) return nodes == 0 ? Texts{""} : Texts{};
  Texts found;
  for (const std::string& rest : all_positions(arity, count - 1, nodes, coloured)) {
    found.push_back('.' + rest);
  }
  for (unsigned first = 1; first <= nodes; ++first) {
    const Texts rests = all_positions(arity, count - 1, nodes - first, coloured);
    if (rests.empty()) continue;
    for (const std::string& inside : all_positions(arity, arity, first - 1, coloured)) {
      for (const std::string& rest : rests) {
        found.push_back('(' + inside + ')' + rest);
        if (coloured) found.push_back('[' + inside + ']' + rest);
      }
    }
  }
  return found;
}

Texts all_forests(unsigned nodes) {
  if (nodes == 0) return {""};
  Texts found;
  for (unsigned first = 1; first <= nodes; ++first) {
    const Texts rests = all_forests(nodes - first);
    for (const std::string& inside : all_forests(first - 1)) {
      for (const std::string& rest : rests) found.push_back('(' + inside + ')' + rest);
    }
  }
  return found;
}

Texts all_trees(unsigned arity, unsigned nodes, bool coloured) {
  if (arity != kOrdered) return all_positions(arity, 1, nodes, coloured);
  Texts trees = nodes == 0 ? Texts{} : all_forests(nodes - 1);
  for (std::string& tree : trees) tree = '(' + tree + ')';
  return trees;
}

// The textbook definitions, on a tree of pointers.
struct Plain {
  char kind;
  std::vector<Plain> below;

  explicit Plain(const char*& text) : kind(*text++) {
    if (kind == '.') return;
    while (*text != ')' && *text != ']') below.emplace_back(text);
    ++text;
  }
  bool everywhere(const std::function<bool(const Plain&)>& holds) const {
    for (const Plain& child : below) {
      if (!child.everywhere(holds)) return false;
    }
    return kind == '.' || holds(*this);
  }
  int height() const {
    int most = 0;
    for (const Plain& child : below) most = std::max(most, child.height());
    return kind == '.' ? 0 : most + 1;
  }
  int black_height() const { return kind == '.' ? 0 : below[0].black_height() + (kind == '('); }
};

// NOLINTEND(misc-no-recursion)

bool is_btree(const Plain& tree, std::size_t least, std::size_t most) {
  return tree.everywhere([&](const Plain& node) {
    const std::size_t degree = node.below.size();
    const int height = node.height();
    return (degree == 0 || (degree >= (&node == &tree ? 2 : least) && degree <= most)) &&
           std::ranges::all_of(node.below,
                               [=](auto& child) { return child.height() == height - 1; });
  });
}

bool belongs(const FamilyName& family, const std::string& text) {
  const char* cursor = text.c_str();
  const Plain tree(cursor);
  const auto& numbers = family.parameters;
  if (family.kind == FamilyKind::btree) return is_btree(tree, numbers[0], numbers[1]);
  if (tree.kind == '[' || (tree.kind == '.' && family.kind == FamilyKind::full)) return false;
  return tree.everywhere([&](const Plain& node) {
    const auto& below = node.below;
    switch (family.kind) {
      case FamilyKind::full: return (below[0].kind == '.') == (below[1].kind == '.');
      case FamilyKind::degrees: return std::ranges::count(numbers, below.size()) == 1;
      case FamilyKind::avl: return std::abs(below[0].height() - below[1].height()) <= 1;
      case FamilyKind::red_black:
        return below[0].black_height() == below[1].black_height() &&
               (node.kind != '[' || (below[0].kind != '[' && below[1].kind != '['));
      default: return true;
    }
  });
}

// Filters every tree of up to `max_nodes`, which holds all the members up to `max_size`.
void check_against_brute_force(const std::string& name, unsigned max_nodes, unsigned max_size) {
  CAPTURE(name);
  const FamilyName family = parse_family_name(name);
  const Definition definition = define_family(family);
  const auto set = make_family_set(family);
  Matcher matcher(definition);
  std::map<std::uint32_t, std::set<std::string>> members;
  for (unsigned nodes = 0; nodes <= max_nodes; ++nodes) {
    for (const std::string& text : all_trees(set->arity(), nodes, set->has_marks())) {
      const Shapes shapes = shapes_of(set->arity(), {text}, set->has_marks());
      const bool is_member = belongs(family, text);
      if (nodes > 0) REQUIRE(matcher.match(shapes.tree(0)).has_value() != is_member);
      if (is_member) members[size_in(definition, shapes.tree(0))].insert(text);
    }
  }
  Budget budget;
  for (std::uint32_t size = 0; size <= max_size; ++size) {
    std::set<std::string> listed;
    const auto visit = [&](const ShapeView& tree) {
      const RankedShape ranked = set->rank(tree, budget);
      REQUIRE(ranked.size == size);
      REQUIRE(ranked.index.get_ui() == listed.size());
      return listed.insert(text_of(tree)).second;
    };
    set->list(size, visit, budget);
    CHECK(listed == members[size]);
    CHECK(set->count(size, budget).get_ui() == listed.size());
  }
}

TEST_CASE("unrank enumerates exactly what a brute-force filter finds") {
  check_against_brute_force("full", 9, 9);
  check_against_brute_force("avl", 9, 9);
  check_against_brute_force("red-black", 7, 7);
  check_against_brute_force("kary:1", 4, 4);
  check_against_brute_force("kary:2", 6, 6);
  check_against_brute_force("kary:3", 5, 5);
  check_against_brute_force("kary:5", 4, 4);
  for (const char* degrees :
       {"degrees:0", "degrees:0,1", "degrees:0,1,2", "degrees:0,2,3", "degrees:0,1,4,7"}) {
    check_against_brute_force(degrees, 9, 9);
  }
  check_against_brute_force("btree:2,3", 10, 6);
  check_against_brute_force("btree:2,4", 10, 6);
  check_against_brute_force("btree:3,5", 11, 8);
}

TEST_CASE("the known counts are reproduced") {
  std::ifstream file(TREEPACK_SOURCE_DIR "/tests/data/counts.tsv");
  std::string name;
  std::string expected;
  std::getline(file, name);
  Budget budget;
  const SeriesRing exact(0, budget);
  const SeriesRing modular(1'000'000'007, budget);
  int rows = 0;
  for (std::uint32_t size = 0; file >> name >> size >> expected; ++rows) {
    CAPTURE(name);
    CAPTURE(size);
    const FamilyName family = parse_family_name(name);
    const Big residue = Big(expected) % modular.modulus();
    CHECK(count_family(family, size, exact).get_str() == expected);
    CHECK(count_family_up_to(family, size, exact)[size].get_str() == expected);
    CHECK(count_family(family, size, modular).get_str() == residue.get_str());
    CHECK(count_family_up_to(family, size, modular)[size].get_str() == residue.get_str());
  }
  CHECK(rows == 198);
}

TEST_CASE("first, last and random indexes of large trees round-trip") {
  for (const char* name : {"full", "avl", "red-black", "btree:2,3", "btree:5,9", "kary:4",
                           "degrees:0,1,2", "degrees:0,3,10"}) {
    CAPTURE(name);
    const auto set = make_family_set(parse_family_name(name));
    Budget budget;
    Random random(1);
    const Big count = set->count(301, budget);
    for (const Big& index : {Big(0), Big(1), Big(count / 2), random_below(count, random),
                             Big(count - 2), Big(count - 1)}) {
      Shapes shapes{set->arity()};
      set->unrank(301, index, shapes, budget);
      CHECK(set->rank(shapes.tree(0), budget).index.get_str() == index.get_str());
    }
    Shapes shapes{set->arity()};
    CHECK(failure_of([&] { set->unrank(301, count, shapes, budget); }) == ErrorKind::misuse);
  }
}

TEST_CASE("the engine and the closed forms agree on the split order") {
  for (const auto& names : {std::pair{"kary:2", "binary"}, {"degrees:0,2", "full"}}) {
    const auto engine = make_family_set(parse_family_name(names.first));
    const auto closed = make_family_set(parse_family_name(names.second), Order::split);
    Budget budget;
    Random random(2);
    Shapes shapes{kBinary};
    closed->sample(201, random, shapes, budget);
    CHECK(engine->rank(shapes.tree(0), budget).index.get_str() ==
          closed->rank(shapes.tree(0), budget).index.get_str());
  }
}

// Pearson's statistic over the members of one size, in standard deviations above its mean.
double chi_square_excess(const char* name, std::uint32_t size,
                         const std::function<void(ShapeSet&, Random&, Shapes&)>& draw) {
  constexpr std::size_t kDrawsEach = 100;
  const auto set = make_family_set(parse_family_name(name));
  Budget budget;
  Random random(4);
  std::vector<double> seen(set->count(size, budget).get_ui());
  for (std::size_t i = 0; i < kDrawsEach * seen.size(); ++i) {
    Shapes shapes{set->arity()};
    draw(*set, random, shapes);
    ++seen.at(set->rank(shapes.tree(0), budget).index.get_ui());
  }
  double statistic = 0;
  for (const double count : seen) statistic += std::pow(count - kDrawsEach, 2) / kDrawsEach;
  const auto freedom = static_cast<double>(seen.size() - 1);
  return (statistic - freedom) / std::sqrt(2 * freedom);
}

TEST_CASE("samples are uniform") {
  Budget budget;
  const auto sample = [&](ShapeSet& set, Random& random, Shapes& out) {
    set.sample(9, random, out, budget);
  };
  for (const char* name : {"full", "avl", "red-black", "btree:2,4", "degrees:0,2,3"}) {
    CHECK(chi_square_excess(name, 9, sample) < 4);
  }
  const std::vector<std::uint32_t> degrees = {0, 1, 3, 4};
  CHECK(chi_square_excess("degrees:0,1,3,4", 8, [&](ShapeSet&, Random& random, Shapes& out) {
          REQUIRE(append_tree_with_degrees(degrees, 8, random, out, budget));
        }) < 4);
  // The same test rejects a draw that favours low indexes a little.
  CHECK(chi_square_excess("avl", 9, [&](ShapeSet& set, Random& random, Shapes& out) {
          set.unrank(9, random.below(50) % 44, out, budget);
        }) > 4);
}

TEST_CASE("the sampler of large trees knows which sizes exist") {
  Budget budget;
  Random random(5);
  for (const char* name : {"degrees:0", "degrees:0,1", "degrees:0,4,6", "degrees:0,3,5"}) {
    const FamilyName family = parse_family_name(name);
    const auto set = make_family_set(family);
    for (std::uint32_t size = 0; size < 60; ++size) {
      Shapes shapes;
      const bool drawn = append_tree_with_degrees(family.parameters, size, random, shapes, budget);
      REQUIRE(drawn == (set->count(size, budget) > 0));
      if (drawn) CHECK(set->rank(shapes.tree(0), budget).size == size);
    }
  }
}

TEST_CASE("a size with no tree is refused when sampling") {
  for (const char* name : {"full", "degrees:0,2", "degrees:0", "btree:3,3"}) {
    const auto set = make_family_set(parse_family_name(name));
    Budget budget;
    Random random(3);
    Shapes shapes{set->arity()};
    const auto drawn = guarded([&] { set->sample(4, random, shapes, budget); });
    REQUIRE(!drawn.ok());
    CHECK(drawn.error().message.find("has no tree of 4 ") != std::string::npos);
  }
}

TEST_CASE("family names are checked and put in one spelling") {
  CHECK(parse_family_name("degrees:3,0,2,2").text() == "degrees:0,2,3");
  for (const char* name : {"", "avl:2", "kary", "kary:0", "kary:256", "kary:3x",
                           "degrees:", "degrees:2", "degrees:0,,2", "degrees:0,-1", "btree:1,3",
                           "btree:4,3", "btree:2", "btree:2,99999999999"}) {
    CAPTURE(name);
    CHECK(failure_of([&] { parse_family_name(name); }) == ErrorKind::misuse);
  }
}

}  // namespace
}  // namespace treepack
