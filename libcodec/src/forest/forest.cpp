#include "treepack/forest.h"

#include <algorithm>

#include "forest/forest_state.h"

namespace treepack {
namespace {

Value value_at(const Column& column, std::uint32_t row, std::size_t item) {
  const std::uint32_t first = column.find(row);
  if (first == kNoValue || item >= column.size() - first) return {};
  const auto index = static_cast<std::uint32_t>(first + item);
  return column.rows[index] == row ? column.value(index) : Value{};
}

void append_values(const Column& from, std::uint32_t first_row, std::uint32_t last_row,
                   std::uint32_t new_first_row, Column& to) {
  const auto begin = std::lower_bound(from.rows.begin(), from.rows.end(), first_row);
  for (auto index = static_cast<std::uint32_t>(begin - from.rows.begin());
       index < from.size() && from.rows[index] < last_row; ++index) {
    to.append(from.rows[index] - first_row + new_first_row, from.value(index));
  }
}

}  // namespace

void ForestState::charge(const ForestData& data, Budget& budget) {
  budget.take_memory(data.shapes.node_count(), Topology::kBytesPerNode);
}

Forest ForestState::wrap(ForestData data, Budget budget) {
  charge(data, budget);
  // Chains, such as the members of kary:1, are ordered trees everywhere else.
  if (data.shapes.arity == 1) {
    data.shapes.arity = kOrdered;
    data.shapes.slots.clear();
  }
  return Forest(std::make_shared<const ForestState>(std::move(data)));
}

ForestState::ForestState(ForestData contents)
    : data(std::move(contents)),
      topology(data.shapes),
      children(data.shapes, topology),
      specs(data.columns.begin(), data.columns.end()) {}

void append_trees(const ForestData& from, std::uint32_t first, std::uint32_t last, ForestData& to,
                  std::span<const std::uint32_t> columns) {
  const auto& starts = from.shapes.tree_starts;
  for (std::size_t at = 0; at < from.columns.size(); ++at) {
    const Column& column = from.columns[at];
    const bool of_nodes = column.scope == Scope::node;
    append_values(column, of_nodes ? starts[first] : first, of_nodes ? starts[last] : last,
                  to.row_count(column.scope), to.columns[columns.empty() ? at : columns[at]]);
  }
  for (std::uint32_t tree = first; tree < last; ++tree) {
    ShapeView view = from.shapes.tree(tree);
    view.marks = {};
    to.shapes.append(view);
  }
}

ForestData empty_like(const ForestData& model) {
  ForestData empty;
  empty.shapes.arity = model.shapes.arity;
  for (const ColumnHeader& header : model.columns) {
    static_cast<ColumnHeader&>(empty.columns.emplace_back()) = header;
  }
  return empty;
}

unsigned Forest::arity() const { return state_->data.shapes.arity; }
std::size_t Forest::tree_count() const { return state_->data.shapes.tree_count(); }
std::size_t Forest::node_count() const { return state_->data.shapes.node_count(); }
std::span<const ColumnSpec> Forest::columns() const { return state_->specs; }

std::optional<std::size_t> Forest::find_column(std::string_view name) const {
  for (std::size_t column = 0; column < state_->specs.size(); ++column) {
    if (state_->specs[column].name == name) return column;
  }
  return std::nullopt;
}

Node Forest::root(std::size_t tree) const {
  const auto& starts = state_->data.shapes.tree_starts;
  if (tree >= tree_count() || starts[tree] == starts[tree + 1]) return {};
  return {state_.get(), starts[tree]};
}

Node Forest::node(std::size_t index) const {
  if (index >= node_count()) return {};
  return {state_.get(), static_cast<std::uint32_t>(index)};
}

Value Forest::tree_value(std::size_t tree, std::size_t column, std::size_t item) const {
  const auto& all = state_->data.columns;
  if (tree >= tree_count() || column >= all.size() || all[column].scope != Scope::tree) return {};
  return value_at(all[column], static_cast<std::uint32_t>(tree), item);
}

std::size_t Node::child_count() const { return forest_->data.shapes.child_counts[index_]; }
std::size_t Node::subtree_size() const { return forest_->topology.sizes[index_]; }

unsigned Node::slot() const {
  const auto& slots = forest_->data.shapes.slots;
  return slots.empty() ? 0 : slots[index_];
}

Node Node::parent() const {
  const std::uint32_t found = forest_->topology.parents[index_];
  return found == kNoNode ? Node() : Node(forest_, found);
}

Node Node::first_child() const {
  const std::uint32_t found = forest_->topology.first_child(index_);
  return found == kNoNode ? Node() : Node(forest_, found);
}

Node Node::next_sibling() const {
  const std::uint32_t found = forest_->topology.next_sibling(index_);
  return found == kNoNode ? Node() : Node(forest_, found);
}

Node Node::child(std::size_t position) const {
  if (forest_->data.shapes.arity == kOrdered) {
    if (position >= child_count()) return {};
    return {forest_, forest_->children.child(forest_->topology, index_,
                                             static_cast<std::uint32_t>(position))};
  }
  // There are at most kMaxArity.
  for (Node each = first_child(); each; each = each.next_sibling()) {
    if (each.slot() == position) return each;
  }
  return {};
}

Value Node::value(std::size_t column, std::size_t item) const {
  const ForestData& data = forest_->data;
  if (column >= data.columns.size()) return {};
  const Column& values = data.columns[column];
  return value_at(values, values.scope == Scope::node ? index_ : tree_of(data.shapes, index_),
                  item);
}

Value Node::value(std::string_view name) const {
  for (std::size_t column = 0; column < forest_->specs.size(); ++column) {
    if (forest_->specs[column].name != name) continue;
    if (Value found = value(column); found.index() != 0) return found;
  }
  return {};
}

}  // namespace treepack
