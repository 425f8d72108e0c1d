#include "file_table/declaration.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "errors.h"

namespace treepack::sqlite {
namespace {

constexpr const char* kUsage =
    "the arguments of treepack_file are a path, then 'nodes' or 'trees', then any names of "
    "columns, each in single quotes";

std::string unquoted(std::string_view written) {
  if (written.size() < 2 || written.front() != '\'' || written.back() != '\'') refuse(kUsage);
  std::string text;
  for (std::string_view rest = written.substr(1, written.size() - 2); !rest.empty();) {
    if (rest[0] == '\'' && !rest.starts_with("''")) refuse(kUsage);
    text += rest[0];
    rest.remove_prefix(rest[0] == '\'' ? 2 : 1);
  }
  return text;
}

// A schema's names hold no NUL, which would end the statement.
std::string quoted_name(std::string_view name) {
  std::string sql = "\"";
  for (const char each : name) sql.append(each == '"' ? 2 : 1, each);
  return sql + '"';
}

FileColumn file_column(const TableColumn& column) {
  static constexpr std::pair<std::string_view, Role> kRoles[] = {
      {"tree", Role::tree},
      {"node", Role::node},
      {"parent", Role::parent},
      {"slot", Role::slot},
      {"depth", Role::depth},
      {"is_leaf", Role::is_leaf},
      {"subtree_size", Role::subtree_size},
      {"nodes", Role::nodes}};
  FileColumn described{column, Role::value, column.name};
  for (const auto& [name, role] : kRoles) {
    if (!column.stored_name && column.name == name) described.role = role;
  }
  return described;
}

// Gives the names that are then taken. A made-up name never displaces one that the file has.
std::unordered_set<std::string> make_names_differ(std::vector<FileColumn>& columns) {
  std::unordered_set<std::string> taken;
  std::vector<FileColumn*> clashing;
  for (FileColumn& column : columns) {
    if (!taken.insert(in_lower_case(column.sql_name)).second) clashing.push_back(&column);
  }
  for (FileColumn* const column : clashing) {
    const std::string stem = column->sql_name + "_";
    for (int number = 2; !taken.insert(in_lower_case(column->sql_name)).second; ++number) {
      column->sql_name = stem + std::to_string(number);
    }
  }
  return taken;
}

const char* sql_type_of(const TableColumn& column) {
  if (column.list_depth > 0) return "TEXT";
  switch (column.type) {
    case CellType::float32:
    case CellType::float64: return "REAL";
    case CellType::text: return "TEXT";
    case CellType::binary: return "BLOB";
    // Large ones come as text, which any numeric affinity would round.
    case CellType::uint64: return "";
    default: return "INTEGER";
  }
}

}  // namespace

FileArguments read_arguments(std::span<const char* const> written) {
  if (written.empty()) refuse(kUsage);
  FileArguments arguments{.path = unquoted(written[0])};
  if (written.size() == 1) return arguments;
  const std::string table = unquoted(written[1]);
  if (table != "nodes" && table != "trees") refuse(kUsage);
  arguments.table = table == "nodes" ? Scope::node : Scope::tree;
  if (written.size() > 2) arguments.columns.emplace();
  for (const char* const name : written.subspan(2)) arguments.columns->push_back(unquoted(name));
  return arguments;
}

std::vector<FileColumn> choose_columns(const TableReader& reader, const FileArguments& arguments,
                                       std::size_t most) {
  const auto columns_named = [&](const std::optional<std::vector<std::string>>& names) {
    const TableScan scan = must(reader.scan({.table = arguments.table, .columns = names}));
    std::vector<FileColumn> found;
    for (const TableColumn& column : scan.columns()) found.push_back(file_column(column));
    return found;
  };
  const auto check_count = [&](std::size_t count) {
    if (count <= most) return;
    refuse("the table would have more than SQLite's limit of " + std::to_string(most) +
           " columns; name those that you want, as in treepack_file(path, 'nodes', 'label')");
  };

  std::vector<FileColumn> columns = columns_named(arguments.columns);
  check_count(columns.size());
  const std::unordered_set<std::string> taken = make_names_differ(columns);
  if (arguments.table == Scope::tree) return columns;

  // They go before the values, to be among the 63 columns whose use SQLite reports one by one.
  auto place = std::ranges::find(columns, Role::value, &FileColumn::role);
  for (FileColumn& column : columns_named({{"depth", "is_leaf", "subtree_size"}})) {
    if (taken.contains(column.sql_name)) continue;
    column.is_hidden = true;
    place = columns.insert(place, std::move(column)) + 1;
  }
  check_count(columns.size());
  return columns;
}

std::string declaration_of(std::span<const FileColumn> columns) {
  std::string sql = "CREATE TABLE x(";
  for (const FileColumn& column : columns) {
    sql += quoted_name(column.sql_name) + " " + sql_type_of(column) +
           (column.is_hidden ? " HIDDEN," : ",");
  }
  sql.back() = ')';
  return sql;
}

std::string in_lower_case(std::string name) {
  for (char& each : name) {
    if (each >= 'A' && each <= 'Z') each = static_cast<char>(each - 'A' + 'a');
  }
  return name;
}

}  // namespace treepack::sqlite
