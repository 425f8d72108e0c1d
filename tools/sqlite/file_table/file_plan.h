// Turns a query's conditions on treepack_file into a plan, and a plan's arguments into a search.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "conditions.h"
#include "file_table/declaration.h"
#include "file_table/packed_file.h"

namespace treepack::sqlite {

struct FileSearch : Bounds {
  bool uses(std::size_t column) const;
  // Whether it wants all of each tree that it wants.
  bool takes_whole_trees() const;

  // If not null, a row must have one of `texts` there. They are distinct.
  const FileColumn* searched = nullptr;
  std::vector<std::string> texts;
  std::uint64_t columns_used = 0;  // As SQLite's colUsed.
};

// The work of xBestIndex.
int choose_file_plan(sqlite3_index_info& plan, std::span<const FileColumn> columns,
                     const PackedFile& file);
// Takes what xFilter is given. The search's trees are all in the file, and are none if no row can
// match. It borrows `columns`.
FileSearch read_file_plan(int number, const char* text, std::span<sqlite3_value*> arguments,
                          std::span<const FileColumn> columns, PackedFile& file);

}  // namespace treepack::sqlite
