// An Arrow stream as a table: named columns, rows that are counted through its batches, and
// errors that say where they are.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arrow/writing/cells.h"
#include "arrow/writing/column_type.h"
#include "arrow/writing/imported_stream.h"
#include "base/failure.h"

namespace treepack::writing {

struct InputColumn {
  std::string name;
  ColumnType type;
  // It says where a row is in the forest, and is not stored as values.
  bool is_key = false;
};

struct InputBatch {
  Imported<ArrowArray> array;
  // The rows of the table that it holds.
  std::uint64_t first_row = 0;
  std::uint64_t end_row = 0;
  std::vector<std::vector<Level>> columns;

  // A row's cell in the first level of each column.
  std::uint64_t cell_of(std::uint64_t row) const {
    return row - first_row + static_cast<std::uint64_t>(array.offset);
  }
};

// Adjacent rows of a table, all in one batch.
struct RowRun {
  const InputBatch* batch = nullptr;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

class InputTable {
 public:
  // Reads the schema.
  explicit InputTable(ImportedStream& stream);

  const std::vector<InputColumn>& columns() const { return columns_; }
  // From the schema's metadata, if that has one that a file can hold.
  std::optional<unsigned> stated_arity() const { return stated_arity_; }

  // Marks a column as a key, which must be of whole numbers, and returns its number.
  std::optional<std::size_t> take_optional_key(std::string_view name);
  std::size_t take_key(std::string_view name);

  // One with rows; or null at the end.
  std::shared_ptr<const InputBatch> next_batch();

  [[noreturn]] void refuse_row(std::uint64_t row, std::string_view fault) const;

  // Calls `read` with the cell of each row, and adds the place to its `misuse` failure.
  template <class Read>
  void read_cells(const RowRun& rows, std::size_t column, Read read) const {
    const std::uint64_t first_cell = rows.batch->cell_of(rows.begin);
    std::uint64_t done = 0;
    try {
      for (; done < rows.end - rows.begin; ++done) read(first_cell + done);
    } catch (const Failure& failure) {
      if (failure.error.kind != ErrorKind::misuse) throw;
      refuse_row(rows.begin + done,
                 "in column '" + columns_[column].name + "', " + failure.error.message);
    }
  }

 private:
  void read_columns(const ArrowSchema& schema);
  void check_batch(InputBatch& batch) const;
  [[noreturn]] void refuse_table(std::string_view fault) const;
  std::string place_of(const InputColumn& column) const;

  ImportedStream& stream_;
  std::vector<InputColumn> columns_;
  std::optional<unsigned> stated_arity_;
  std::uint64_t rows_ = 0;
  bool has_ended_ = false;
};

}  // namespace treepack::writing
