// What `info` reports: the blocks of a file, added up.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/string_pool.h"
#include "block/block.h"

namespace treepack::cli {

// The first few distinct descriptions that blocks give of one thing.
class Variety {
 public:
  void add(const std::string& description);
  // `fallback` if there are none.
  std::string text(const std::string& separator = ", ", const std::string& fallback = "none") const;

 private:
  std::vector<std::string> descriptions_;
  bool has_more_ = false;
};

// The visible columns of one name, scope and type. They are a `list` if any has a path.
struct ColumnSummary : ColumnSpec {
  bool label = false;
  std::uint64_t values = 0;
  std::uint64_t bytes = 0;
  Variety coding;
};

class FileSummary {
 public:
  void add(const BlockReport& block);

  std::uint64_t column_bytes() const;
  // Headers, checksums, the index and whatever frames are not blocks.
  std::uint64_t container_bytes() const {
    return bytes - shape_bytes - layout_bytes - column_bytes();
  }

  std::uint64_t bytes = 0;
  std::uint64_t blocks = 0;
  std::uint64_t trees = 0;
  std::uint64_t nodes = 0;
  std::uint64_t text_bytes = 0;
  std::uint64_t shape_bits = 0;
  std::uint64_t shape_bytes = 0;
  std::uint64_t layout_bytes = 0;  // Templates, the columns' descriptions and the hidden columns.
  Variety dialect;
  Variety arity;
  Variety shape_coding;
  Variety family;
  std::vector<ColumnSummary> columns;

 private:
  StringPool column_keys_;
};

}  // namespace treepack::cli
