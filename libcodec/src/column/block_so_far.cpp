// Format: columns.md, "Operands".

#include "column/block_so_far.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/flat_map.h"
#include "column/bound_operand.h"

namespace treepack {
namespace {

// The numbers from 0 to count - 1, sorted stably by key(number), which is below `keys`.
// Leaves in `starts` where each key's numbers start.
template <class Key>
std::vector<std::uint32_t> counting_sort(std::uint32_t count, std::size_t keys, Key key,
                                         std::vector<std::uint32_t>& starts) {
  starts.assign(keys + 2, 0);
  for (std::uint32_t number = 0; number < count; ++number) ++starts[key(number) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> sorted(count);
  for (std::uint32_t number = 0; number < count; ++number)
    sorted[starts[key(number) + 1]++] = number;
  starts.pop_back();
  return sorted;
}

}  // namespace

void add_needs(const Operand& operand, std::vector<ColumnNeed>& needs) {
  for (const Origin origin : {operand.origin, operand.key}) {
    if (is_column(origin)) needs.push_back({column_of(origin)});
  }
}

BlockSoFar::BlockSoFar(const ForestData& forest, const ShapeExtras& extras, Budget& budget,
                       std::string_view known_text)
    : forest_(forest),
      budget_(budget),
      known_text_(known_text),
      features_(forest.shapes, extras, budget),
      ready_(forest.columns.size()),
      has_rows_(forest.columns.size()),
      row_indexes_(forest.columns.size()) {}

const Column& BlockSoFar::ready_column(std::uint32_t column) const {
  require(is_ready(column), "a column depends on one that is not yet decoded");
  return forest_.columns[column];
}

const Column& BlockSoFar::column_with_rows(std::uint32_t column) const {
  return column < has_rows_.size() && has_rows_[column] ? forest_.columns[column]
                                                        : ready_column(column);
}

const RowIndex& BlockSoFar::row_index(std::uint32_t column) {
  std::optional<RowIndex>& index = row_indexes_[column];
  const Column& values = forest_.columns[column];
  if (!index) index.emplace(values, forest_.row_count(values.scope), budget_);
  return *index;
}

const BlockSoFar::RowsByKey& BlockSoFar::rows_by_key(std::uint32_t column) {
  if (const auto found = rows_by_key_.find(column); found != rows_by_key_.end())
    return found->second;
  const Column& keys = ready_column(column);
  require(keys.type == Type::uint64 && !keys.list && keys.size() == forest_.row_count(keys.scope) &&
              keys.size() > 0,
          "a key column lacks a number for some row");
  const std::uint64_t largest = std::ranges::max(keys.words);
  require(largest <= std::uint64_t{forest_.shapes.node_count()} + forest_.shapes.tree_count(),
          "a key is out of range");
  budget_.take_memory(largest + keys.size(), sizeof(std::uint32_t));
  budget_.take_work(largest + keys.size());
  RowsByKey& grouped = rows_by_key_[column];
  grouped.rows = counting_sort(
      keys.size(), largest + 1, [&](std::uint32_t row) { return keys.words[row]; }, grouped.starts);
  return grouped;
}

OwnColumn::OwnColumn(BlockSoFar& so_far, std::uint32_t number, Walk walk)
    : so_far_(so_far), number_(number), column_(&so_far.forest().columns[number]), walk_(walk) {
  if (walk == Walk::preorder) return;
  require(column_->scope == Scope::node, "a column of trees is walked out of order");
  const NodeTable& ranks = so_far.features().ranks(walk);
  const auto rank = [&](std::uint32_t index) { return ranks[column_->rows[index]]; };
  Budget& budget = so_far.budget();
  budget.take_memory(size(), 2 * sizeof(std::uint32_t));
  budget.take_work(size(), 16);
  if (size() >= ranks.size() / 16) {
    const ScopedMemory scratch(budget, ranks.size(), sizeof(std::uint32_t));
    std::vector<std::uint32_t> starts;
    order_ = counting_sort(size(), ranks.size(), rank, starts);
  } else {
    order_.resize(size());
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return rank(a) < rank(b); });
  }
  steps_.resize(size());
  for (std::uint32_t step = 0; step < size(); ++step) steps_[order_[step]] = step;
}

const std::vector<std::uint32_t>& OwnColumn::same_key_links(Origin key) {
  std::vector<std::uint32_t>& links = same_key_links_[key];
  if (!links.empty()) return links;
  require(key != Origin::own, "a column is keyed by itself");
  Budget& budget = so_far_.budget();
  budget.take_memory(size(), sizeof(std::uint32_t));
  budget.take_work(size(), 8);
  links.resize(size());
  BoundOperand keys = BoundOperand::at_self(*this, key);
  FlatMap latest;
  for (std::uint32_t step = 0; step < size(); ++step) {
    const std::uint32_t index = index_at(step);
    links[index] = std::exchange(latest[keys.key(index)], index);
    if (links[index] == kNoValue) budget.take_memory(FlatMap::kBytesPerKey);
  }
  budget.return_memory(latest.size() * FlatMap::kBytesPerKey);
  return links;
}

void OwnColumn::renumber_strings() {
  if (order_.empty() || renumbered_) return;
  Column& copy = renumbered_.emplace();
  static_cast<ColumnHeader&>(copy) = *column_;
  copy.rows = column_->rows;
  copy.words.resize(size());
  FlatMap numbers;
  for (const std::uint32_t index : order_)
    copy.words[index] = numbers.number(column_->words[index]);
  column_ = &copy;
}

}  // namespace treepack
