#include <cmath>

#include "baselines/search_tree.h"
#include "family/counting.h"
#include "family/family_set.h"
#include "family/section/family_section.h"
#include "family/trees.h"
#include "support.h"

namespace treepack {
namespace {

using Rule = SearchTree::Rule;

Shapes search_trees(Rule rule, const std::vector<std::uint32_t>& sizes) {
  Shapes shapes{kBinary};
  for (const std::uint32_t size : sizes)
    SearchTree(rule, size, shapes.tree_count()).append_to(shapes);
  return shapes;
}

Shapes samples(const std::string& family, const std::vector<std::uint32_t>& sizes) {
  const auto set = make_family_set(parse_family_name(family));
  Shapes shapes{set->arity()};
  Random random(7);
  Budget budget;
  for (const std::uint32_t size : sizes) set->sample(size, random, shapes, budget);
  return shapes;
}

Shapes as_ordered(Shapes shapes) {
  shapes.arity = kOrdered;
  shapes.slots.clear();
  return shapes;
}

Shapes read_back(std::string_view bytes, const Shapes& like, Limits limits = {}) {
  Budget budget(limits);
  return read_family_section(bytes, like.arity, like.tree_count(), like.node_count(), budget);
}

// Returns the bits that the shapes took.
std::uint64_t round_trip(const Shapes& shapes, const FamilyChoice& choice,
                         ShapeCoding coding = ShapeCoding::automatic) {
  std::string bytes;
  const ShapeSectionStats written = write_family_section(shapes, choice, coding, bytes);
  Budget budget{Limits{}};
  FamilyChoice found;
  ShapeSectionStats read;
  CHECK(read_family_section(bytes, shapes.arity, shapes.tree_count(), shapes.node_count(), budget,
                            &found, &read) == shapes);
  CHECK(found.name == choice.name);
  CHECK(found.uses_marks == choice.uses_marks);
  CHECK(read.shape_bits == written.shape_bits);
  return written.shape_bits;
}

double found_bits_per_node(const Shapes& shapes, const std::string& expected_family) {
  const auto choice = find_family(shapes);
  REQUIRE(choice.has_value());
  CHECK(choice->name == expected_family);
  return static_cast<double>(round_trip(shapes, *choice)) / shapes.node_count();
}

std::uint64_t exact_width(const std::string& family, std::uint32_t size) {
  Budget budget;
  return width_below(count_family(parse_family_name(family), size, SeriesRing(0, budget)));
}

std::string refusal(const Shapes& shapes, const std::string& family) {
  const auto result = guarded([&] { return require_family(shapes, family, 10); });
  REQUIRE(!result.ok());
  CHECK(result.error().kind == ErrorKind::syntax);
  return result.error().message;
}

const std::vector<std::string> kFamilies = {
    "binary",        "ordered", "full",      "kary:3",    "kary:7",    "degrees:0,1,2",
    "degrees:0,2,3", "avl",     "red-black", "btree:2,3", "btree:3,5", "btree:4,20"};

TEST_CASE("indexed trees take exactly the bit length of count - 1") {
  const std::vector<std::uint32_t> sizes = {1, 21, 3, 101, 21, 7, 65};
  for (const std::string& family : kFamilies) {
    CAPTURE(family);
    const Shapes shapes = samples(family, sizes);
    std::uint64_t expected = 0;
    for (const std::uint32_t size : sizes) expected += exact_width(family, size);
    CHECK(round_trip(shapes, require_family(shapes, family, 0), ShapeCoding::index) == expected);
  }
}

TEST_CASE("every coding restores every family, with empty trees among them") {
  for (const std::string& family : kFamilies) {
    CAPTURE(family);
    Shapes shapes = samples(family, {151, 1, 9, 33});
    shapes.end_tree();
    FamilyChoice choice = require_family(shapes, family, 0);
    round_trip(shapes, choice, ShapeCoding::natural);
    choice.automatic_limit = 20;
    round_trip(shapes, choice);
    const Shapes none{shapes.arity};
    round_trip(none, require_family(none, family, 0));
  }
}

TEST_CASE("a section restores the arity of its block") {
  const Shapes binary = samples("full", {31, 5});
  for (const char* family : {"full", "degrees:0,2,5", "kary:3", "binary"}) {
    round_trip(binary, require_family(binary, family, 0));
    round_trip(as_ordered(binary), require_family(as_ordered(binary), family, 0));
  }
  const Shapes lone_left_child = shapes_of(kOrdered, {"((())())"});
  round_trip(lone_left_child, require_family(lone_left_child, "avl", 0));
  const Shapes all_black = shapes_of(kBinary, {"((..)(..))"});
  round_trip(all_black, require_family(all_black, "red-black", 0));
}

TEST_CASE("a section is refused in a block whose arity cannot hold its trees") {
  Shapes block = shapes_of(kBinary, {"((..)(..))"});
  for (const char* family : {"binary", "full", "kary:2", "degrees:0,2", "avl", "btree:2,3"}) {
    CAPTURE(family);
    block.arity = kBinary;
    std::string bytes;
    write_family_section(block, require_family(block, family, 0), ShapeCoding::index, bytes);
    block.arity = 1;
    CHECK(failure_of([&] { read_back(bytes, block); }) == ErrorKind::corrupt);
  }
}

TEST_CASE("large trees built by insertions and deletions stay near their bound") {
  CHECK(found_bits_per_node(search_trees(Rule::red_black, {100'000}), "red-black") <= 1.15);
  CHECK(found_bits_per_node(search_trees(Rule::avl, {100'000}), "avl") <= 0.97);
}

TEST_CASE("the linear-time coding is near the exact width even for uniform trees") {
  for (const char* family : {"avl", "red-black", "btree:2,4", "degrees:0,1,2"}) {
    CAPTURE(family);
    const Shapes shapes = samples(family, std::vector<std::uint32_t>(20, 600));
    const auto bits = round_trip(shapes, require_family(shapes, family, 0), ShapeCoding::natural);
    CHECK(bits <= 20 * exact_width(family, 600) * 104 / 100);
  }
}

TEST_CASE("balanced trees of up to 1024 nodes reach their exact width unasked") {
  for (const auto& [rule, family] : {std::pair{Rule::avl, "avl"}, {Rule::red_black, "red-black"}}) {
    for (const std::uint32_t size : {20, 1024}) {
      const Shapes shapes = search_trees(rule, {size});
      CHECK(std::lround(found_bits_per_node(shapes, family) * size) == exact_width(family, size));
    }
  }
}

TEST_CASE("the narrowest family is found") {
  CHECK(found_bits_per_node(samples("full", {301, 45}), "full") < 1);
  CHECK(found_bits_per_node(as_ordered(samples("full", {20'001})), "full") <= 1);
  CHECK(found_bits_per_node(samples("btree:3,5", {200, 300}), "btree:3,5") < 0.5);
  CHECK(found_bits_per_node(samples("degrees:0,2,3", {200, 300}), "degrees:0,2,3") < 1.45);
  CHECK(found_bits_per_node(samples("kary:4", {100, 3000}), "kary:4") < 3.3);
  Shapes miscoloured = search_trees(Rule::avl, {200});
  miscoloured.marks.assign(200, 1);
  CHECK(find_family(miscoloured)->name == "avl");
  CHECK_FALSE(find_family(miscoloured)->uses_marks);
}

TEST_CASE("no family is found where none would save anything") {
  for (const std::uint32_t size : {5, 30, 1000}) {
    const std::vector<std::uint32_t> sizes(200, size);
    CHECK_FALSE(find_family(samples("binary", sizes)).has_value());
    CHECK_FALSE(find_family(samples("ordered", sizes)).has_value());
  }
  CHECK_FALSE(find_family(shapes_of(kOrdered, {"()", "."})).has_value());
  CHECK_FALSE(find_family(Shapes{}).has_value());
}

Shapes mixed_roots() {
  const Shapes parts = as_ordered(samples("full", {41, 1, 77}));
  const std::string a = text_of(parts.tree(0));
  const std::string b = text_of(parts.tree(1));
  const std::string c = text_of(parts.tree(2));
  return shapes_of(kOrdered, {"(" + a + b + c + ")", a, ".", "(" + b + c + b + ")", b, "(()()())"});
}

TEST_CASE("three-way roots cost one bit a node, alone or mixed with others") {
  const Shapes mixed = mixed_roots();
  CHECK(found_bits_per_node(mixed, "full") < 1);
  CHECK(found_bits_per_node(shapes_of(kOrdered, {text_of(mixed.tree(0))}), "full") < 1);
}

TEST_CASE("the index shown for a tree is the one stored") {
  Budget budget;
  const Shapes shapes = search_trees(Rule::avl, {12});
  std::string bytes;
  write_family_section(shapes, require_family(shapes, "avl", 0), ShapeCoding::index, bytes);
  FamilyIndexer indexer({FamilyKind::avl});
  const auto shown = indexer.index_text(shapes.tree(0), budget);
  CHECK(shown->width == 8);
  CHECK(shown->decimal == std::to_string(static_cast<std::uint8_t>(bytes.at(1))));
  CHECK_FALSE(indexer.index_text(search_trees(Rule::avl, {10'001}).tree(0), budget).has_value());
  CHECK(FamilyIndexer({FamilyKind::full}).index_text(mixed_roots().tree(0), budget)->width ==
        exact_width("full", 121));
}

TEST_CASE("the examples in the specification") {
  using namespace std::string_literals;
  const Shapes coloured = shapes_of(kBinary, {"([..].)", "([(..)(..)](.[..]))"}, true);
  CHECK(read_back("\x0E\x41\x02\x00\x15"s, coloured) == coloured);
  CHECK(read_back("\x1E\x41\x02\x00\x07\x5E\x2C"s, coloured) == coloured);
  const Shapes unrooted = shapes_of(kOrdered, {"(()()(()()))", "(()())"});
  CHECK(read_back("\x22\x01\x7C\x21\x01\x01\x00"s, unrooted) == unrooted);
}

TEST_CASE("a tree outside the family is refused with its node and the rule") {
  CHECK(refusal(shapes_of(kBinary, {"(..)", "((..)(((..).)(((..).)(..))))"}), "avl") ==
        "tree 11 is not in the family avl: node 0 (in preorder, from 0) has subtrees whose heights "
        "differ by more than one");
  const auto red_black = [](const char* text) {
    return refusal(shapes_of(kBinary, {text}, true), "red-black");
  };
  CHECK(red_black("[..]").ends_with(
      "node 0 (in preorder, from 0) is red, but the root must be black"));
  CHECK(red_black("([[..].].)")
            .ends_with("node 2 (in preorder, from 0) is red and has a red parent"));
  CHECK(red_black("((..).)").ends_with("has subtrees of different black heights"));
  const auto ordered = [](const char* text, const char* family) {
    return refusal(shapes_of(kOrdered, {text}), family);
  };
  CHECK(ordered("(()(()))", "degrees:0,2,3")
            .ends_with("node 2 (in preorder, from 0) has 1 child, but a node must have 0, 2 or 3"));
  CHECK(ordered("(()()())", "full").ends_with("has 3 children, but a node must have 0 or 2"));
  CHECK(ordered("(()()())", "avl").ends_with("has 3 children, but the most is 2"));
  CHECK(ordered("(()(()()))", "btree:2,3").ends_with("has leaves at different depths"));
  CHECK(
      ordered("((()()())(()()))", "btree:3,5")
          .ends_with("node 5 (in preorder, from 0) is not the root and has fewer than 3 children"));
  CHECK(refusal(shapes_of(kBinary, {"(.(..))"}), "degrees:0,1").ends_with("would be lost"));
  CHECK(failure_of([] { require_family(Shapes{}, "splay", 0); }) == ErrorKind::misuse);
}

TEST_CASE("an exact index past its limit is refused") {
  const Shapes shapes = search_trees(Rule::avl, {10'001});
  std::string bytes;
  CHECK(failure_of([&] {
          write_family_section(shapes, *find_family(shapes), ShapeCoding::index, bytes);
        }) == ErrorKind::over_limit);
}

TEST_CASE("a few bytes cannot make the reader build large tables") {
  Limits limits;
  limits.memory = 16 << 20;
  const auto read = [&limits](const std::string& bytes, std::uint32_t nodes) {
    Budget budget(limits);
    return failure_of([&] { read_family_section(bytes, kBinary, 1, nodes, budget); });
  };
  const std::string index(1400, '\0');
  CHECK(read("\x0e" + index, 10'000) == ErrorKind::over_limit);
  CHECK(read("\x0e" + index, 10'001) == ErrorKind::corrupt);
  CHECK(read("\x0e", 10'000) == ErrorKind::corrupt);
  CHECK(read("\x03\xff\x01", 5'000) == ErrorKind::over_limit);
  CHECK(read("\x07\x02\x80\x20\x88\x27" + index, 9'000) == ErrorKind::over_limit);
  CHECK(read("\x15", 16'000'000) == ErrorKind::over_limit);
  CHECK(read("\x45", 1) == ErrorKind::unsupported);
}

TEST_CASE("a damaged section is refused, or gives other trees of its family") {
  std::vector<std::pair<Shapes, FamilyChoice>> blocks{{mixed_roots(), *find_family(mixed_roots())}};
  for (const std::string& family : kFamilies) {
    const Shapes shapes = samples(family, {9, 41, 1});
    blocks.emplace_back(shapes, require_family(shapes, family, 0));
    blocks.back().second.automatic_limit = 10;
  }
  for (const auto& block : blocks) {
    const Shapes& shapes = block.first;
    std::string bytes;
    write_family_section(shapes, block.second, ShapeCoding::automatic, bytes);
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
      std::string damaged = bytes;
      damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
      const auto read = guarded([&] { return read_back(damaged, shapes); });
      if (!read) {
        CHECK((read.error().kind == ErrorKind::corrupt ||
               read.error().kind == ErrorKind::unsupported));
        continue;
      }
      CHECK(read->node_count() == shapes.node_count());
      Shapes reparsed{shapes.arity};
      for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
        parse_shape(text_of(read->tree(tree)), reparsed, !read->marks.empty());
      }
      CHECK(reparsed == *read);
    }
  }
}

}  // namespace
}  // namespace treepack
