#include "view/plain_columns.h"

#include <algorithm>
#include <numeric>

namespace treepack {
namespace {

void add_column_for_each_path(const Strand& strand, const std::string& name,
                              std::vector<Column>& columns, Budget& budget) {
  const Column& from = *strand.column;
  std::vector<std::uint32_t> order(from.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t index) { return from.rows[index]; });
  std::ranges::stable_sort(order, std::ranges::lexicographical_compare,
                           [&](std::uint32_t index) { return strand.path_of(index); });
  const std::size_t first = columns.size();
  for (const std::uint32_t index : order) {
    const std::span<const std::uint32_t> path = strand.path_of(index);
    if (columns.size() == first || !std::ranges::equal(path, columns.back().path)) {
      budget.take_memory(sizeof(Column) + name.size(), 3);
      static_cast<ColumnSpec&>(columns.emplace_back()) = {
          name, from.type, from.scope, {path.begin(), path.end()}};
    }
    columns.back().append_value(from, index, from.rows[index], budget);
  }
}

}  // namespace

Block with_plain_columns(OpenBlock& opened) {
  const Block& stored = opened.block();
  Block plain;
  plain.layout = traits_only(stored.layout);
  plain.forest.shapes.arity = stored.forest.shapes.arity;
  std::vector<Column>& columns = plain.forest.columns;
  for (const OpenBlock::Field& field : opened.fields()) {
    for (const std::uint32_t number : field.columns) {
      if (!stored.forest.columns[number].hidden) columns.push_back(stored.forest.columns[number]);
    }
    for (const Strand& strand : field.from_json) {
      add_column_for_each_path(strand, field.name, columns, opened.budget());
    }
  }
  for (const Column& column : stored.forest.columns) {
    const bool is_note = column.hidden && !column.name.empty() && !is_json_marker(column.name);
    if (is_note) columns.push_back(column);
  }
  return plain;
}

}  // namespace treepack
