// Finds a table's separator, and its header among any lines above it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/scanner.h"
#include "read/table/rows.h"

namespace treepack {

struct TableHeader {
  Separator separator;
  // Distinct and not empty. A column that has no header is `column_N`, from 1.
  std::vector<std::string> names;
  bool names_parent = false;
  std::size_t begin = 0;
  std::size_t rows_begin = 0;  // Equal to `begin` if the table has no header.
};

// Looks at the lines from the scanner's position on, and leaves it there.
std::optional<TableHeader> find_table_header(Scanner& in);

// Whether `header` is what the user called a column.
bool matches_option(std::string_view header, std::string_view option);

}  // namespace treepack
