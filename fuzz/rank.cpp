// The index of any binary tree, in each order, is what the plain definition gives, and leads back.
#include <algorithm>

#include "samples.h"
#include "shape/shape_set.h"
#include "shape/shape_text.h"

namespace treepack::fuzz {
namespace {

// '(' for each node and '.' for each empty position, in preorder. `bits` repeat as needed.
std::string word_of(std::string_view bits, std::size_t nodes) {
  std::string word;
  for (std::size_t opened = 0; word.size() < 2 * nodes;) {
    const std::size_t at = word.size();
    const bool bit = !bits.empty() && (bits[at / 8 % bits.size()] >> at % 8 & 1) != 0;
    const bool opens = opened < nodes && (bit || 2 * opened == at);
    word += opens ? '(' : '.';
    opened += opens ? 1 : 0;
  }
  return word + '.';
}

struct Spelled {
  std::string shape_text;
  std::string level_word;
};

Spelled spell(std::string_view word) {
  Spelled spelled;
  Inputs levels(word.size());
  std::vector<int> filled;  // For each open node, how many of its positions are.
  for (const char symbol : word) {
    levels[filled.size()] += symbol;
    spelled.shape_text += symbol;
    if (symbol == '(') filled.push_back(0);
    for (; symbol == '.' && !filled.empty() && ++filled.back() == 2; filled.pop_back()) {
      spelled.shape_text += ')';
    }
  }
  for (const std::string& level : levels) spelled.level_word += level;
  return spelled;
}

// The ways to finish a word, by the reflection principle.
Big endings(unsigned long opens, unsigned long dots) {
  Big ways;
  mpz_bin_uiui(ways.get_mpz_t(), opens + dots, opens);
  return ways * (dots - opens + 1) / (dots + 1);
}

// The words that have '.' where they first differ from this one.
Big words_before(std::string_view word) {
  unsigned long opens = word.size() / 2;
  unsigned long dots = opens;
  Big before;
  for (const char symbol : word) {
    if (symbol == '(' && dots > opens) before += endings(opens, dots - 1);
    --(symbol == '(' ? opens : dots);
  }
  return before;
}

// By the size of the left subtree, then its index, then that of the right.
Big split_index(std::string_view word) {
  std::vector<Big> counts;
  for (unsigned long nodes = 0; nodes <= word.size() / 2; ++nodes) {
    counts.push_back(endings(nodes, nodes));
  }
  std::vector<std::pair<std::size_t, Big>> subtrees;
  for (auto symbol = word.rbegin(); symbol != word.rend(); ++symbol) {
    if (*symbol == '.') {
      subtrees.emplace_back(0, 0);
      continue;
    }
    const auto [left, left_index] = subtrees.back();
    subtrees.pop_back();
    auto& [nodes, index] = subtrees.back();
    index += left_index * counts[nodes];
    for (std::size_t less = 0; less < left; ++less)
      index += counts[less] * counts[left + nodes - less];
    nodes += left + 1;
  }
  return subtrees.back().second;
}

void check(std::string_view input) {
  Choices choices(input);
  const auto order = static_cast<Order>(choices.below(3));
  const std::uint32_t scale = choices.below(32);
  const std::uint32_t most = scale < 24 ? 80 : scale < 31 || order == Order::split ? 600 : 5000;
  const auto nodes = static_cast<std::uint32_t>(choices.number(2) % most);
  const std::string word = word_of(choices.rest(), nodes);
  const Spelled spelled = spell(word);
  const Big plain = order == Order::preorder ? words_before(word)
                    : order == Order::split
                        ? split_index(word)
                        : Big(endings(nodes, nodes) - 1 - words_before(spelled.level_word));
  Shapes tree{kBinary};
  parse_shape(spelled.shape_text, tree);
  const auto set = make_catalan_set(kBinary, order);
  Budget budget;
  expect(set->rank(tree.tree(0), budget).index == plain, "an index is as defined");
  Shapes again{kBinary};
  set->unrank(nodes, plain, again, budget);
  expect(again == tree, "an index leads back to its tree");
}

Inputs seeds() { return noise(40, 40); }

Inputs dictionary() { return {std::string(8, '\0'), std::string(8, '\xFF'), std::string(8, 'U')}; }

}  // namespace

Harness rank_harness() { return {"rank", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
