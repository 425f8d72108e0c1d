// A file as two tables, with a row for each node and for each tree, read a column at a time.
//
// Threads may share a TableReader if they may share its source. A TableScan or a TableBlock belongs
// to one thread at a time, and keeps alive what it needs of its reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/array.h"
#include "treepack/error.h"
#include "treepack/file.h"
#include "treepack/io.h"
#include "treepack/pack_text.h"
#include "treepack/unpack_text.h"
#include "treepack/value.h"

namespace treepack {

struct TableColumn {
  std::string name{};
  CellType type = CellType::text;  // These two are as in Array.
  unsigned list_depth = 0;
  // What the file calls the values: `name`, unless that was taken. Nothing for a column that
  // follows from the shapes.
  std::optional<std::string> stored_name{};

  bool operator==(const TableColumn&) const = default;
};

// One column for each name, with one type, however the blocks of a file differ.
struct TableSchema {
  // The largest of any tree.
  unsigned arity = kOrdered;
  // `tree`, `node`, `parent`, and `slot` if there is an arity; then the values.
  std::vector<TableColumn> nodes{};
  // `tree` and `nodes`; then the values.
  std::vector<TableColumn> trees{};

  bool operator==(const TableSchema&) const = default;
};

struct TableOptions : ReadOptions {
  // From `common_schema`, or from another reader of the file. It saves reading the blocks' heads. A
  // value that turns out not to fit it is `misuse`.
  std::optional<TableSchema> schema{};
  // Without a schema: told if the file keeps trees or values as plain text, which the tables lack.
  // Called on the opening thread. May be empty; must not throw.
  std::function<void(std::string_view)> on_warning{};
};

struct TableQuery {
  Scope table = Scope::node;
  // Those to follow the first columns, in this order; no others are decoded. The table of nodes
  // also offers `depth`, `is_leaf` and `subtree_size`. Naming a first column changes nothing.
  std::optional<std::vector<std::string>> columns{};
  TreeSlice trees{};
  // Only the blocks that start in these bytes of a packed file, as in `FileReader::blocks_in`.
  std::uint64_t begin = 0;
  std::uint64_t end = UINT64_MAX;
  // Blocks decoded at once. The source is read only by the thread that calls `next`.
  unsigned threads = 1;
};

// The rows that come from one block. All of the arrays have the same size.
using Batch = std::vector<Array>;

// After an error it repeats that error.
class TREEPACK_EXPORT TableScan {
 public:
  TableScan(TableScan&&) noexcept;
  TableScan& operator=(TableScan&&) noexcept;
  ~TableScan();

  const std::vector<TableColumn>& columns() const noexcept;
  // As in the reader's schema.
  unsigned arity() const noexcept;
  // Nothing at the end.
  Result<std::optional<Batch>> next() noexcept;

 private:
  friend class TableReader;
  struct State;
  explicit TableScan(std::unique_ptr<State> state) noexcept;

  std::unique_ptr<State> state_;
};

// A block that is held in memory, for work on one tree after another. It decodes a column when that
// is first asked for, and keeps it. Trees are numbered through the file.
class TREEPACK_EXPORT TableBlock {
 public:
  TableBlock(TableBlock&&) noexcept;
  TableBlock& operator=(TableBlock&&) noexcept;
  ~TableBlock();

  std::uint64_t first_tree() const noexcept;
  std::uint64_t tree_count() const noexcept;
  // One tree's rows of any column that a TableQuery can name.
  Result<Array> column(std::uint64_t tree, Scope table, std::string_view name) noexcept;
  // Converts one tree, as `unpack_text` would. `options.to` must be set, and `trees`, `limits` and
  // `threads` have no effect.
  Status convert(std::uint64_t tree, Sink& text, const UnpackOptions& options) noexcept;

 private:
  friend class TableReader;
  struct State;
  explicit TableBlock(std::unique_ptr<State> state) noexcept;

  std::unique_ptr<State> state_;
};

// Copies are cheap. A name or a tree that the file lacks is `misuse`.
class TREEPACK_EXPORT TableReader {
 public:
  // Reads the index and each block's head. It decodes values only where a type depends on them:
  // integers that share a name with other numbers, and keys that were kept as JSON text.
  static Result<TableReader> open(std::shared_ptr<const RandomSource> packed,
                                  const TableOptions& options = {}) noexcept;
  // Reads `text` to its end, and holds its trees in memory. The tables are those that packing it
  // would give. Options are as for `read_forests`, but `reader_limits` bound the arrays of a block.
  static Result<TableReader> from_text(Source& text, const PackOptions& options = {}) noexcept;
  TableReader(const TableReader&) = default;
  TableReader& operator=(const TableReader&) = default;

  const TableSchema& schema() const noexcept;
  std::uint64_t tree_count() const noexcept;

  // Checks the query, and reads nothing yet.
  Result<TableScan> scan(const TableQuery& query = {}) const noexcept;
  Result<TableBlock> block_of(std::uint64_t tree) const noexcept;

 private:
  friend struct TreeViewState;
  struct State;
  explicit TableReader(std::shared_ptr<const State> state) noexcept;

  std::shared_ptr<const State> state_;
};

// The schema that packed files would have if they were joined. `open` is given a number below
// `count`, each at most twice and one at a time, and must not throw.
TREEPACK_EXPORT Result<TableSchema> common_schema(
    std::size_t count,
    const std::function<Result<std::shared_ptr<const RandomSource>>(std::size_t)>& open,
    const ReadOptions& options = {}) noexcept;

}  // namespace treepack
