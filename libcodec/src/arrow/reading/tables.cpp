#include "arrow/reading/tables.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "arrow/notes.h"
#include "arrow/reading/shape_columns.h"
#include "arrow/reading/value_arrays.h"
#include "convert/column_names.h"

namespace treepack {

Tables::Tables(std::shared_ptr<const BlockStore> store, TableSchema schema)
    : store_(std::move(store)), schema_(std::move(schema)) {
  for (const Scope table : {Scope::node, Scope::tree}) {
    const std::vector<TableColumn>& columns = columns_of(table);
    const std::vector<TableColumn> first = first_columns(table, schema_.arity);
    const auto expect = [](bool holds) {
      if (!holds) fail(ErrorKind::misuse, "the schema is not one that a file could have");
    };
    expect(columns.size() >= first.size() &&
           std::equal(first.begin(), first.end(), columns.begin()));
    std::unordered_set<std::string_view> stored_names;
    for (std::size_t at = 0; at < columns.size(); ++at) {
      const TableColumn& column = columns[at];
      expect(places_[static_cast<int>(table)].try_emplace(column.name, at).second);
      if (at < first.size()) continue;
      expect(column.stored_name && stored_names.insert(*column.stored_name).second &&
             column.type <= CellType::binary && column.list_depth <= kDeepestList);
    }
  }
}

TableColumn Tables::column_named(Scope table, std::string_view name) const {
  const std::string key(name);
  const auto& places = places_[static_cast<int>(table)];
  if (const auto found = places.find(key); found != places.end()) {
    return columns_of(table)[found->second];
  }
  if (std::optional<TableColumn> column = find_shape_column(table, name)) return *std::move(column);
  if (places_[1 - static_cast<int>(table)].contains(key)) {
    fail(ErrorKind::misuse,
         "'" + key + "' is a column of the table of " +
             (table == Scope::node ? "trees, not of nodes" : "nodes, not of trees"));
  }
  StringPool known;
  for (const TableColumn& column : columns_of(table)) known.add(column.name);
  fail_for_lack_of_column(name, known);
}

std::vector<TableColumn> Tables::columns_for(const TableQuery& query) const {
  if (query.table > Scope::tree) fail(ErrorKind::misuse, "there is no such table");
  if (!query.columns) return columns_of(query.table);
  std::vector<TableColumn> columns = first_columns(query.table, schema_.arity);
  std::unordered_set<std::string> chosen;
  for (const TableColumn& column : columns) chosen.insert(column.name);
  for (const std::string& name : *query.columns) {
    if (chosen.insert(name).second) columns.push_back(column_named(query.table, name));
  }
  return columns;
}

std::string Tables::stored_name(const std::string& name) const {
  const bool is_of_trees = !places_[static_cast<int>(Scope::node)].contains(name) &&
                           places_[static_cast<int>(Scope::tree)].contains(name);
  return *value_column(is_of_trees ? Scope::tree : Scope::node, name).stored_name;
}

TableColumn Tables::value_column(Scope table, std::string_view name) const {
  TableColumn column = column_named(table, name);
  if (!column.stored_name) {
    fail(ErrorKind::misuse, "'" + column.name + "' follows from the shapes, and is not a value");
  }
  return column;
}

Array column_array(const TableColumn& column, OpenBlock& block, const RowChoice& rows) {
  if (column.stored_name) return value_array(column, block, rows);
  return shape_array(column.name, block.shapes(), rows, block.budget());
}

}  // namespace treepack
