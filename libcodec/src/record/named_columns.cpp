#include "record/named_columns.h"

#include <charconv>

#include "base/failure.h"
#include "forest/forest_state.h"
#include "record/exact_value.h"
#include "record/forest_bridge.h"
#include "record/schema.h"

namespace treepack::record {

namespace {

std::string place_in_list(std::uint32_t place) {
  return std::string("[").append(std::to_string(place)) + ']';
}

}  // namespace

FlatNames::FlatNames(const ForestData& forest) : forest_(forest) {
  std::map<std::tuple<std::string_view, std::string, Scope, Type>, std::size_t> uses;
  for (const Column& column : forest.columns) {
    std::string path;
    for (const std::uint32_t place : column.path) path += place_in_list(place);
    const std::size_t use =
        column.list ? ++uses[{column.name, path, column.scope, column.type}] : 1;
    std::string& stem = stems_.emplace_back(column.name);
    if (use > 1) stem.append("_").append(std::to_string(use));
    stem += path;
  }
}

std::string FlatNames::of(std::size_t column, std::uint32_t item) const {
  return forest_.columns[column].list ? stems_[column] + place_in_list(item) : stems_[column];
}

ColumnNames::ColumnNames(const Schema& schema) : schema_(schema) {
  for (std::size_t number = 0; number < schema.columns.size(); ++number) {
    numbers_.insert({{schema.columns[number].scope, schema.columns[number].name}, number});
  }
}

std::size_t ColumnNames::find(Scope scope, std::string_view name, Type type) const {
  const auto [first, end] = numbers_.equal_range({scope, name});
  const auto typed = std::find_if(
      first, end, [&](const auto& entry) { return schema_.columns[entry.second].type == type; });
  return typed != end ? typed->second : first != end ? first->second : kLacking;
}

NamedColumns::NamedColumns(const ColumnNames& names, const Forest& forest)
    : names_(names), data_(ForestState::of(forest).data), flat_names_(data_) {
  if (forest.tree_count() > 0 && forest.arity() != names.schema().arity) {
    fail(ErrorKind::misuse, "the forest's arity is not the schema's");
  }
  for (const Column& column : data_.columns) {
    targets_.push_back(names.find(column.scope, flat_names_.of(targets_.size(), 0), column.type));
  }
}

std::pair<std::size_t, std::size_t> NamedColumns::rows_of(const Column& column,
                                                          std::uint32_t tree) const {
  if (column.scope == Scope::tree) return {tree, tree + 1};
  return {data_.shapes.tree_starts[tree], data_.shapes.tree_starts[tree + 1]};
}

std::optional<std::uint32_t> NamedColumns::item_for(std::size_t source, std::size_t number) const {
  if (targets_[source] == number) return 0;
  const Column& from = data_.columns[source];
  const std::string& name = names_.schema().columns[number].name;
  if (!from.list || !name.starts_with(from.name)) return std::nullopt;
  std::uint32_t item = 0;
  std::from_chars(name.data() + (name.rfind('[') + 1), name.data() + name.size(), item);
  if (names_.find(from.scope, flat_names_.of(source, item), from.type) != number)
    return std::nullopt;
  return item;
}

OwnedColumn NamedColumns::blank(std::size_t number, std::uint32_t tree) const {
  const RecordColumn& column = names_.schema().columns[number];
  const std::size_t rows = row_count(column, data_.shapes.tree(tree).node_count());
  return {std::vector<char>(rows * element_size(column.type)), std::vector<std::uint8_t>(rows)};
}

void NamedColumns::place(const Column& from, std::uint32_t index, std::size_t row,
                         std::size_t number, OwnedColumn& into) const {
  const RecordColumn& column = names_.schema().columns[number];
  if (std::exchange(into.present[row], 1) != 0) fail_column(column, "has two values in one row");
  Value value = from.value(index);
  if (from.type != column.type) {
    auto text = std::make_unique<std::string>();
    value = exact_value(from, index, column.type, *text);
    if (value.index() == 0) fail_column(column, "has a value that its type cannot hold exactly");
    if (column.type == Type::bytes) into.spelled.push_back(std::move(text));
  }
  store_value(value, into.values.data(), row);
}

OwnedColumn NamedColumns::column(std::size_t number, std::uint32_t tree) const {
  OwnedColumn made = blank(number, tree);
  for (std::size_t source = 0; source < targets_.size(); ++source) {
    const std::optional<std::uint32_t> item = item_for(source, number);
    if (!item) continue;
    const Column& from = data_.columns[source];
    const auto [first, end] = rows_of(from, tree);
    for (auto row = std::ranges::lower_bound(from.rows, first);
         row != from.rows.end() && *row < end;) {
      const auto next = from.list ? std::upper_bound(row, from.rows.end(), *row) : row + 1;
      if (*item < next - row) {
        place(from, static_cast<std::uint32_t>(row - from.rows.begin()) + *item, *row - first,
              number, made);
      }
      row = next;
    }
  }
  return made;
}

std::vector<OwnedColumn> NamedColumns::columns(std::uint32_t tree) const {
  std::vector<OwnedColumn> made;
  while (made.size() < names_.schema().columns.size()) made.push_back(blank(made.size(), tree));
  for (std::size_t source = 0; source < targets_.size(); ++source) {
    const Column& from = data_.columns[source];
    const std::pair rows = rows_of(from, tree);
    visit_items(from, rows.first, rows.second, [&](std::uint32_t index, std::uint32_t item) {
      const std::size_t target =
          item == 0 ? targets_[source]
                    : names_.find(from.scope, flat_names_.of(source, item), from.type);
      if (target == ColumnNames::kLacking) {
        fail_column({flat_names_.of(source, item)},
                    "has a value in the tree, and is not in the schema");
      }
      place(from, index, from.rows[index] - rows.first, target, made[target]);
    });
  }
  return made;
}

}  // namespace treepack::record
