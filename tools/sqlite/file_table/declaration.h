// What CREATE VIRTUAL TABLE asks of treepack_file, and the columns that SQLite is told of.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "treepack/table.h"

namespace treepack::sqlite {

struct FileArguments {
  std::string path;
  Scope table = Scope::node;
  std::optional<std::vector<std::string>> columns;
};

// Each is as it was written in the statement, with its quotes.
FileArguments read_arguments(std::span<const char* const> written);

enum class Role { tree, node, parent, slot, depth, is_leaf, subtree_size, nodes, value };

struct FileColumn : TableColumn {
  Role role = Role::value;
  std::string sql_name;  // `name`, unless an earlier one differs from that only in case.
  bool is_hidden = false;
};

// Refuses to give more than `most`.
std::vector<FileColumn> choose_columns(const TableReader& reader, const FileArguments& arguments,
                                       std::size_t most);
// For sqlite3_declare_vtab.
std::string declaration_of(std::span<const FileColumn> columns);

// As SQLite compares names: only ASCII has cases.
std::string in_lower_case(std::string name);

}  // namespace treepack::sqlite
