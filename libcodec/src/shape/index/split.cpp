// Format: shapes.md, "Order 1: split".
// No table of big Catalan numbers is kept: each subtree carries its own, and the terms follow from
// one another by a one-limb ratio. They are symmetric, so only the smaller side is ever summed.
#include "shape/index/split.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace treepack {
namespace {

// The largest tree whose index fits a limb.
constexpr std::uint32_t kSmall = 36;

struct SmallTable {
  Limb catalan[kSmall + 1] = {1};
  // The trees of n nodes with fewer than l on the left.
  Limb before[kSmall + 1][kSmall + 1] = {};

  constexpr SmallTable() {
    for (std::uint32_t n = 1; n <= kSmall; ++n) {
      for (std::uint32_t l = 0; l < n; ++l) {
        before[n][l + 1] = before[n][l] + catalan[l] * catalan[n - 1 - l];
      }
      catalan[n] = before[n][n];
    }
  }
};
constexpr SmallTable kTable;

void scale(Big& number, Limb numerator, Limb denominator) {
  number *= numerator;
  mpz_divexact_ui(number.get_mpz_t(), number.get_mpz_t(), denominator);
}

// t(i + 1) / t(i), in a tree of n nodes.
struct Ratio {
  Ratio(Limb i, Limb n) : up((2 * i + 1) * (n - i)), down((i + 2) * (2 * (n - i) - 3)) {}
  Limb up;
  Limb down;
};

struct Subtree {
  std::uint32_t nodes = 0;
  Big index;
  Big count;
};

// Replaces `right` by the tree that has these two subtrees.
void join(Subtree& left, Subtree& right, Big& sum) {
  const std::uint32_t nodes = left.nodes + right.nodes + 1;
  const bool mirrored = left.nodes > right.nodes;
  mpz_addmul(right.index.get_mpz_t(), left.index.get_mpz_t(), right.count.get_mpz_t());
  Big& term = right.count;
  term *= left.count;
  sum = 0;
  if (mirrored) sum = term;
  for (std::uint32_t i = std::min(left.nodes, right.nodes); i-- > 0;) {
    const Ratio ratio(i, nodes);
    scale(term, ratio.down, ratio.up);
    sum += term;
  }
  scale(term, 4 * Limb{nodes} - 2, nodes + 1);  // From t(0) = C(n - 1) to C(n).
  if (mirrored) sum = right.count - sum;
  right.index += sum;
  right.nodes = nodes;
}

// Reads a word from its end, when it is the tree in postfix form.
class SplitRanker {
 public:
  void push_empty() { stack_.push_back({}); }

  void push_node() {
    const Entry left = stack_.back();
    stack_.pop_back();
    Entry& right = stack_.back();
    const std::uint32_t nodes = left.nodes + right.nodes + 1;
    if (nodes <= kSmall) {
      right.index += kTable.before[nodes][left.nodes] + left.index * kTable.catalan[right.nodes];
    } else {
      pop_into(left, left_);
      pop_into(right, right_);
      join(left_, right_, sum_);
      large_.push_back(std::move(right_));
    }
    right.nodes = nodes;
  }

  Big finish() {
    pop_into(stack_.back(), right_);
    return right_.index;
  }

 private:
  // A subtree of more than kSmall nodes has its numbers in `large_`.
  struct Entry {
    std::uint32_t nodes = 0;
    Limb index = 0;
  };

  void pop_into(Entry entry, Subtree& subtree) {
    if (entry.nodes > kSmall) {
      subtree = std::move(large_.back());
      large_.pop_back();
    } else {
      subtree.nodes = entry.nodes;
      subtree.index = entry.index;
      subtree.count = kTable.catalan[entry.nodes];
    }
  }

  std::vector<Entry> stack_;
  std::vector<Subtree> large_;
  Subtree left_;
  Subtree right_;
  Big sum_;
};

// A subtree still to be written, whose root is the step taken with `steps` left.
template <class Tree>
struct Placed {
  Tree tree;
  std::uint64_t steps = 0;
};

struct SmallTree {
  std::uint32_t nodes = 0;
  Limb index = 0;
};

void write_small(Placed<SmallTree> root, Limb* word) {
  Placed<SmallTree> waiting[kSmall];
  std::size_t count = 0;
  if (root.tree.nodes > 0) waiting[count++] = root;
  while (count > 0) {
    const auto [tree, steps] = waiting[--count];
    raise_bit(word, steps - 1);
    const Limb* before = kTable.before[tree.nodes];
    std::uint32_t left = 0;
    while (before[left + 1] <= tree.index) ++left;
    const std::uint32_t right = tree.nodes - 1 - left;
    const Limb rest = tree.index - before[left];
    if (right > 0) waiting[count++] = {{right, rest % kTable.catalan[right]}, steps - 2 - 2 * left};
    if (left > 0) waiting[count++] = {{left, rest / kTable.catalan[right]}, steps - 1};
  }
}

// Replaces `tree` by its right subtree.
void divide(Subtree& tree, Subtree& left) {
  const std::uint32_t nodes = tree.nodes;
  Big& rest = tree.index;
  Big& term = tree.count;
  left.index = tree.count - rest;
  const bool mirrored = left.index <= rest;
  if (mirrored) rest = left.index - 1;
  scale(term, nodes + 1, 4 * Limb{nodes} - 2);
  std::uint32_t fewer = 0;
  for (; rest >= term; ++fewer) {
    rest -= term;
    const Ratio ratio(fewer, nodes);
    scale(term, ratio.up, ratio.down);
  }
  if (mirrored) rest = term - 1 - rest;
  if (fewer <= kSmall) {
    left.count = kTable.catalan[fewer];
  } else {
    left.count = catalan(fewer);
  }
  mpz_divexact(term.get_mpz_t(), term.get_mpz_t(), left.count.get_mpz_t());
  if (mirrored) left.count.swap(tree.count);
  left.nodes = mirrored ? nodes - 1 - fewer : fewer;
  tree.nodes = nodes - 1 - left.nodes;
  mpz_tdiv_qr(left.index.get_mpz_t(), rest.get_mpz_t(), rest.get_mpz_t(), tree.count.get_mpz_t());
}

}  // namespace

Big rank_split(const Limb* word, std::uint32_t n) {
  SplitRanker ranker;
  ranker.push_empty();
  for (std::uint64_t bit = 0; bit < 2 * std::uint64_t{n}; ++bit) {
    if (bit_at(word, bit)) {
      ranker.push_node();
    } else {
      ranker.push_empty();
    }
  }
  return ranker.finish();
}

// Goes on with the smaller subtree, so at most log2(n) others wait.
void unrank_split(const Big& index, std::uint32_t n, const Big& count, Limb* word) {
  std::fill_n(word, limbs_for(2 * std::uint64_t{n}), 0);
  std::vector<Placed<Subtree>> waiting;
  waiting.push_back({{n, index, count}, 2 * std::uint64_t{n}});
  Placed<Subtree> left;
  while (!waiting.empty()) {
    Placed<Subtree>& top = waiting.back();
    if (top.tree.nodes <= kSmall) {
      write_small({{top.tree.nodes, top.tree.index.get_ui()}, top.steps}, word);
      left = std::move(top);  // Keeps its memory for the next one.
      waiting.pop_back();
      continue;
    }
    raise_bit(word, top.steps - 1);
    divide(top.tree, left.tree);
    left.steps = top.steps - 1;
    top.steps -= 2 + 2 * std::uint64_t{left.tree.nodes};
    if (left.tree.nodes > top.tree.nodes) std::swap(left, top);
    waiting.push_back(std::exchange(left, {}));
  }
}

}  // namespace treepack
