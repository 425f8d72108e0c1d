// The rows of a file that a search may want, by tree and then by node.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "file_table/file_plan.h"

namespace treepack::sqlite {

// Gives every row that the search admits, and perhaps more. It starts before the first.
class FileRows {
 public:
  virtual ~FileRows() = default;

  // False at the end.
  virtual bool advance() = 0;
  virtual std::int64_t tree() const = 0;
  // 0 in the table of trees.
  virtual std::int32_t node() const = 0;
  // Makes the row's value in that column the call's result.
  virtual void give(std::size_t column, sqlite3_context* call) = 0;
};

// Both borrow `columns`. The first decodes the columns that are used, a block at a time, and heeds
// only the bounds on trees. The second looks rows up in the file's views.
std::unique_ptr<FileRows> scanned_rows(const PackedFile& file, Scope table,
                                       std::span<const FileColumn> columns,
                                       const FileSearch& search);
std::unique_ptr<FileRows> viewed_rows(std::shared_ptr<PackedFile> file, Scope table,
                                      std::span<const FileColumn> columns, FileSearch search,
                                      sqlite3* database);

}  // namespace treepack::sqlite
