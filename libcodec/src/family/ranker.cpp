// Format: families.md, "Counts and indexes".

#include "family/ranker.h"

#include <algorithm>

#include "family/tables.h"

namespace treepack {

Ranker::Ranker(const Grammar& grammar, std::uint32_t max_size, Budget& budget) : grammar_(grammar) {
  const std::size_t precision = std::size_t{max_size} + 1;
  const TableCost cost = estimate_tables(grammar, precision, Keep::all_terms);
  budget.take_memory(cost.memory);
  budget.take_memory(precision * std::max(grammar.definition().arity, 1U), 3 * sizeof(Item));
  budget.take_work(cost.work);
  Budget prepaid;
  const SeriesRing ring(0, prepaid);
  tables_ = solve_grammar(grammar, ring, precision, Keep::all_terms);
  for (const TermId root : grammar.roots()) ring.accumulate(totals_, tables_[root], 0, precision);
}

void check_index_limit(std::uint32_t size) {
  if (size <= kMaxIndexedSize) return;
  fail(ErrorKind::over_limit, "this family has exact indexes up to size " +
                                  std::to_string(kMaxIndexedSize) + ", not " +
                                  std::to_string(size));
}

std::uint64_t Ranker::work_per_tree(const Definition& definition, std::uint64_t size) {
  const auto bits =
      static_cast<std::uint64_t>(definition.bits_per_size * static_cast<double>(size));
  return (size + 1) * std::max(definition.arity, 2U) * (32 + bits / 16);
}

Ranker::Item& Ranker::push(TermId term, std::size_t size) {
  if (depth_ == stack_.size()) stack_.emplace_back();
  Item& item = stack_[depth_++];
  item.term = term;
  item.size = size;
  return item;
}

// Requires that the pair has a member of this size.
Ranker::Span Ranker::left_sizes(const GrammarTerm& pair, std::size_t size) const {
  const Series& left = tables_[pair.left];
  const Series& right = tables_[pair.right];
  return {std::max(left.low, size - std::min(size, right.end() - 1)),
          std::min(left.end() - 1, size - right.low)};
}

// Sums whichever side of the left size has fewer terms, so that lopsided trees stay cheap.
void Ranker::join_pair(TermId term, Item& left, const Item& right) {
  const GrammarTerm& pair = grammar_.terms()[term];
  const Series& lefts = tables_[pair.left];
  const Series& rights = tables_[pair.right];
  const std::size_t size = left.size + right.size;
  const Span span = left_sizes(pair, size);
  const mpz_ptr index = left.index.get_mpz_t();
  left.index *= rights[right.size];
  left.index += right.index;
  if (left.size - span.low <= span.high - left.size + 1) {
    for (std::size_t i = span.low; i < left.size; ++i) {
      mpz_addmul(index, lefts[i].get_mpz_t(), rights[size - i].get_mpz_t());
    }
  } else {
    left.index += tables_[term][size];
    for (std::size_t i = left.size; i <= span.high; ++i) {
      mpz_submul(index, lefts[i].get_mpz_t(), rights[size - i].get_mpz_t());
    }
  }
  left.size = size;
}

// The sequence runs down the stack from `first`, where its result is left.
// NOLINTNEXTLINE(misc-no-recursion): the sequence halves at each call.
void Ranker::join_sequence(TermId term, std::size_t first) {
  const GrammarTerm& pair = grammar_.terms()[term];
  if (!pair.is_pair()) return;
  const std::size_t second = first - grammar_.terms()[pair.left].trees;
  join_sequence(pair.left, first);
  join_sequence(pair.right, second);
  join_pair(term, stack_[first], stack_[second]);
}

const mpz_class& Ranker::rank(const Derivation& derivation) {
  depth_ = 0;
  for (auto id = derivation.options.rbegin(); id != derivation.options.rend(); ++id) {
    const Option& option = grammar_.options()[*id];
    if (option.positions == 0) {
      push(option.choice, 0).index = 0;
    } else if (option.positions > 1) {
      join_sequence(option.children, depth_ - 1);
      std::swap(stack_[depth_ - 1], stack_[depth_ - option.positions]);
      depth_ -= option.positions - 1;
    }
    Item& item = stack_[depth_ - 1];
    item.size += option.weight;
    for (OptionId other = grammar_.terms()[option.choice].first_option; other < *id; ++other) {
      const Option& earlier = grammar_.options()[other];
      item.index += tables_[earlier.children][item.size - earlier.weight];
    }
  }
  Item& tree = stack_[0];
  for (std::uint32_t height = 0; height < derivation.height; ++height) {
    tree.index += tables_[grammar_.roots()[height]][tree.size];
  }
  return tree.index;
}

// Searches from both ends in turn, and leaves the index within the left size found.
std::size_t Ranker::find_left_size(const GrammarTerm& pair, Item& item) {
  const Series& lefts = tables_[pair.left];
  const Series& rights = tables_[pair.right];
  auto [low, high] = left_sizes(pair, item.size);
  if (low == high) return low;
  mpz_class& from_end = scratch_;
  from_end = tables_[item.term][item.size] - item.index;
  for (;; ++low, --high) {
    product_ = lefts[low] * rights[item.size - low];
    if (item.index < product_) return low;
    item.index -= product_;
    product_ = lefts[high] * rights[item.size - high];
    if (from_end <= product_) {
      item.index = product_ - from_end;
      return high;
    }
    from_end -= product_;
  }
}

// Replaces the pair on top of the stack by its right part and, above that, its left part.
void Ranker::split_pair() {
  const GrammarTerm& pair = grammar_.terms()[stack_[depth_ - 1].term];
  Item& left = push(pair.left, find_left_size(pair, stack_[depth_ - 1]));
  Item& right = stack_[depth_ - 2];
  right.term = pair.right;
  right.size -= left.size;
  mpz_tdiv_qr(left.index.get_mpz_t(), right.index.get_mpz_t(), right.index.get_mpz_t(),
              tables_[pair.right][right.size].get_mpz_t());
}

void Ranker::unrank(std::uint32_t size, const mpz_class& index, Grower& grower) {
  depth_ = 0;
  Item& tree = push(0, size);
  tree.index = index;
  std::uint32_t height = 0;
  for (; tree.index >= tables_[grammar_.roots()[height]][size]; ++height) {
    tree.index -= tables_[grammar_.roots()[height]][size];
  }
  tree.term = grammar_.roots()[height];
  for (grower.start(height); depth_ > 0;) {
    Item& item = stack_[depth_ - 1];
    const GrammarTerm& term = grammar_.terms()[item.term];
    if (term.is_pair()) {
      split_pair();
      continue;
    }
    const Option* option = &grammar_.options()[term.first_option];
    for (; item.index >= tables_[option->children][item.size - option->weight]; ++option) {
      item.index -= tables_[option->children][item.size - option->weight];
    }
    grower.take(*option);
    item.term = option->children;
    item.size -= option->weight;
    if (option->positions == 0) --depth_;
  }
}

}  // namespace treepack
