// The quick way through Newick, against the reader that takes a node at a time.
#include "read/newick/plain_subtree.h"

#include <random>

#include "read/reading.h"

namespace treepack {
namespace {

template <std::size_t kCount>
std::string any_of_these(const char* const (&texts)[kCount], std::mt19937& random) {
  return texts[random() % kCount];
}

// A node's label and length. One in `rarity` is of a form that the quick way might misread.
std::string random_values(std::mt19937& random, unsigned rarity) {
  const char* const labels[] = {
      "", "a", "1", "2", "95", "a_name_of_over_sixteen_bytes", "''", "'a_b'", "'(x, y)'", "A|é"};
  const char* const odd_labels[] = {"a b",  "a#1", "a{x}", "'it''s'", "\"q\"", "a'b", "a+b&c",
                                    "a[c]", " a",  "a\nb", "#1",      "a@b",   "a}",  "a$"};
  const char* const lengths[] = {"", ":0.5", ":0.123456789012", ":-1.5e-07", ":12.25", ":2E+3"};
  const char* const odd_lengths[] = {":1",    ":.5", ":1.",  ":+1",   ":nan",    ":1:2", ": 1",
                                     ":1.0 ", ":",   ":1#2", ":1[c]", ":1.0\n5", ":-0",  ":007"};
  const std::string label =
      random() % rarity == 0 ? any_of_these(odd_labels, random) : any_of_these(labels, random);
  return label + (random() % rarity == 0 ? any_of_these(odd_lengths, random)
                                         : any_of_these(lengths, random));
}

std::string random_tree(std::mt19937& random, unsigned rarity) {
  std::string text = "(";
  for (int depth = 1, leaves = 0; depth > 0; ++leaves) {
    for (; leaves < 12 && random() % 2 == 0; ++depth) text += '(';
    text += random_values(random, rarity);
    for (; depth > 0 && random() % 2 == 0; --depth) text += ')' + random_values(random, rarity);
    if (depth > 0) text += ',';
  }
  return text + ";\n";
}

// Less the templates of the first tree, which has three nodes.
Block without_first_tree(const Block& block) {
  Block rest = block;
  for (Column& column : rest.forest.columns) {
    if (!column.hidden || !column.name.empty()) continue;
    const std::size_t skipped = column.scope == Scope::node ? 3 : 1;
    Column spelled;
    for (std::size_t row = skipped; row < column.size(); ++row) {
      spelled.words.push_back(spelled.strings.intern(block.layout->templates[column.words[row]]));
    }
    column = spelled;
  }
  return rest;
}

TEST_CASE("a plain subtree is read just as it would be node by node") {
  std::mt19937 random(11);
  for (unsigned round = 0; round < 300; ++round) {
    const bool is_nexus = round % 3 == 0;
    const std::string head = is_nexus ? "#NEXUS\nbegin trees; translate 1 'x_y', 2 z;\n" : "";
    const std::string command = is_nexus ? "tree t = " : "";
    const std::string rest = command + random_tree(random, round % 2 == 0 ? 8 : 100);
    REQUIRE(rest.size() < PlainSubtreeReader::kRest);
    CAPTURE(rest);
    // The blank after a label makes the quick way rest.
    const auto quickly = blocks_of(head + command + "(p,q);  \n" + rest, lenient());
    const auto slowly = blocks_of(head + command + "(p ,q); \n" + rest, lenient());
    REQUIRE(quickly.size() == 1);
    CHECK(without_first_tree(quickly[0]).forest == without_first_tree(slowly[0]).forest);
  }
}

TEST_CASE("a label that is longer than the text that is loaded ahead is read whole") {
  const std::string label(100000, 'x');
  CHECK(stored_values("((a," + label + "),'" + label + "');", "label") == 3);
}

}  // namespace
}  // namespace treepack
