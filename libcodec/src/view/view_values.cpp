// The half of treepack/tree_view.h that reads values.
#include <algorithm>
#include <utility>

#include "arrow/reading/value_arrays.h"
#include "forest/forest_state.h"
#include "read/characters.h"
#include "spelling/value_text.h"
#include "view/view_state.h"

namespace treepack {
namespace {

template <class Work>
auto reading_values(const TreeViewState& view, Work work) noexcept {
  return guarded([&] {
    Budget budget(view.tables->store().limits());
    return locating_at(view.block->place().offset, [&] { return work(budget); });
  });
}

// Copies the rows to a block of their own, which is then read as any other table is.
Array array_of_rows(const TreeViewState& view, Scope scope, std::string_view name,
                    std::span<const std::uint32_t> rows, Budget& budget) {
  const TableColumn column = view.tables->value_column(scope, name);
  const auto chosen = std::make_shared<Block>();
  chosen->layout = traits_only(view.block->outline().layout);
  // Only the number of rows matters.
  chosen->forest.shapes.child_counts.resize(rows.size());
  chosen->forest.shapes.end_tree();
  for (const std::uint32_t number : view.block->columns_named(scope, *column.stored_name)) {
    Column& copy = chosen->forest.columns.emplace_back();
    static_cast<ColumnHeader&>(copy) = view.block->outline().forest.columns[number];
    budget.take_work(rows.size(), 8);
    for (std::uint32_t at = 0; at < rows.size(); ++at) {
      view.block->copy_rows(number, rows[at], rows[at] + 1, at, copy, budget);
    }
  }
  OpenBlock opened(chosen, budget.limits());
  return value_array(column, opened, RowChoice(opened.shapes(), scope, {.count = 1}, budget));
}

std::string default_label_column(const TableSchema& schema) {
  for (const bool is_exact : {true, false}) {
    for (const std::string_view name : {"label", "name"}) {
      for (const TableColumn& column : schema.nodes) {
        if (is_exact ? column.name == name : is_word(column.name, name)) return column.name;
      }
    }
  }
  fail(ErrorKind::misuse, "the nodes have no label or name, so the column to search must be given");
}

}  // namespace

std::string column_to_search(const Tables& tables, std::string_view name) {
  const std::string chosen =
      name.empty() ? default_label_column(tables.schema()) : std::string(name);
  return *tables.value_column(Scope::node, chosen).stored_name;
}

Block TreeViewState::copy_nodes(Shapes shape, std::span<const RowRun> nodes, Budget& budget) const {
  Block copy;
  copy.layout = traits_only(block->outline().layout);
  copy.forest = empty_like(block->outline().forest);
  copy.forest.shapes = std::move(shape);
  for (std::uint32_t number = 0; number < copy.forest.columns.size(); ++number) {
    Column& column = copy.forest.columns[number];
    if (column.hidden && column.name.empty()) continue;
    if (column.scope == Scope::tree) {
      block->copy_rows(number, tree, tree + 1, 0, column, budget);
      continue;
    }
    budget.take_work(nodes.size(), 8);
    std::uint32_t row = 0;
    for (const RowRun& run : nodes) {
      block->copy_rows(number, run.first, run.end, row, column, budget);
      row += run.end - run.first;
    }
  }
  return copy;
}

Block TreeViewState::copy_subtree(Parentheses::Place top, Budget& budget) const {
  Shapes shape{block->shapes().arity()};
  block->shapes().append_subtree(top, shape, budget);
  const RowRun nodes{top.node, top.node + shape.node_count()};
  return copy_nodes(std::move(shape), {&nodes, 1}, budget);
}

Result<Array> TreeView::values(std::string_view name,
                               std::span<const std::int32_t> nodes) const noexcept {
  return reading_values(*state_, [&](Budget& budget) {
    Budget::check(nodes.size(), "nodes at once", kMaxNodes);
    budget.take_memory(nodes.size(), 2 * sizeof(std::uint32_t));
    std::vector<std::uint32_t> rows(nodes.size());
    std::ranges::transform(nodes, rows.begin(),
                           [&](std::int32_t node) { return state_->in_block(node); });
    return array_of_rows(*state_, Scope::node, name, rows, budget);
  });
}

Result<Array> TreeView::tree_value(std::string_view name) const noexcept {
  return reading_values(*state_, [&](Budget& budget) {
    return array_of_rows(*state_, Scope::tree, name, {&state_->tree, 1}, budget);
  });
}

Result<std::vector<std::int32_t>> TreeView::find(std::string_view text,
                                                 std::string_view column) const noexcept {
  return reading_values(*state_, [&](Budget& budget) {
    const TreeViewState& view = *state_;
    const std::vector<std::uint32_t> rows = view.block->find(
        column_to_search(*view.tables, column), text, view.root, view.root + view.size, budget);
    std::vector<std::int32_t> nodes(rows.size());
    std::ranges::transform(rows, nodes.begin(),
                           [&](std::uint32_t row) { return view.in_tree(row); });
    return nodes;
  });
}

Result<Forest> TreeView::subtree(std::int32_t node) const noexcept {
  return reading_values(*state_, [&](Budget& budget) {
    ForestData copy = state_->copy_subtree(state_->find(node), budget).forest;
    return forest_for_users(std::move(copy), budget);
  });
}

}  // namespace treepack
