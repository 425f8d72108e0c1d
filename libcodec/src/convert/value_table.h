// A forest's values as its users see them: by name and by row, without the hidden columns.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "forest/column.h"

namespace treepack {

inline constexpr std::uint32_t kAbsentField = UINT32_MAX;

// All the columns of one name and scope.
struct ValueField {
  std::string name;
  Scope scope = Scope::node;
};

// One stored value.
struct ValueCell {
  std::uint32_t column = 0;
  std::uint32_t index = 0;
};

// What a row has in a field: one cell, or the cells of nested lists in order.
struct FieldValue {
  std::uint32_t field = kAbsentField;
  std::span<const ValueCell> cells;

  explicit operator bool() const { return !cells.empty(); }
};

class ValueTable {
 public:
  // Borrows both. The marks of a red-black shape with no values become the field "color".
  ValueTable(const Shapes& shapes, std::span<const Column> columns, Budget& budget);
  ValueTable(const ValueTable&) = delete;
  ValueTable& operator=(const ValueTable&) = delete;

  // Those of nodes, then those of trees; each in the order of their columns.
  const std::vector<ValueField>& fields() const { return fields_; }
  std::uint32_t find_field(std::string_view name, Scope scope = Scope::node) const;
  const Column& column_of(const ValueCell& cell) const { return *columns_[cell.column].column; }

  // Calls `visit` with each FieldValue that the node or tree has.
  template <class Visit>
  void for_each(Scope scope, std::uint32_t row, Visit&& visit) const {
    for (std::span<const ValueCell> rest = cells_at(scope, row); !rest.empty();) {
      const std::uint32_t field = columns_[rest[0].column].field;
      std::size_t size = 1;
      while (size < rest.size() && columns_[rest[size].column].field == field) ++size;
      visit(FieldValue{field, rest.first(size)});
      rest = rest.subspan(size);
    }
  }
  // Tests false if the row has none, or for kAbsentField.
  FieldValue find(std::uint32_t field, std::uint32_t row) const;

  bool is_scalar(const FieldValue& value) const {
    const Column& column = column_of(value.cells[0]);
    return value.cells.size() == 1 && !column.list && column.path.empty();
  }
  // Whether users see the cell as text, whatever it is stored as.
  bool is_text(const ValueCell& cell) const {
    return column_of(cell).type == Type::bytes || column_of(cell).label;
  }
  // A cell's text in UTF-8, or its number as JSON has it. May point into `scratch`.
  std::string_view text_of(const ValueCell& cell, std::string& scratch) const;
  // Whether some bytes were not UTF-8, and are given as if they were Windows-1252.
  bool has_binary() const { return has_binary_; }

 private:
  struct VisibleColumn {
    const Column* column = nullptr;
    std::uint32_t field = 0;
    bool binary = false;
  };
  struct Rows {
    std::vector<std::uint32_t> starts;  // Empty if there are no cells.
    std::vector<ValueCell> cells;
  };

  void add_fields(std::span<const Column> columns, Scope scope);
  void add_colours(const Shapes& shapes, Budget& budget);
  Rows gather(Scope scope, std::uint32_t row_count, Budget& budget) const;
  std::span<const ValueCell> cells_at(Scope scope, std::uint32_t row) const {
    const Rows& rows = scope == Scope::node ? nodes_ : trees_;
    if (rows.starts.empty()) return {};
    return {rows.cells.data() + rows.starts[row], rows.starts[row + 1] - rows.starts[row]};
  }

  std::vector<ValueField> fields_;
  std::vector<VisibleColumn> columns_;  // By field, then by path.
  std::vector<Column> colours_;         // At most one.
  Rows nodes_;
  Rows trees_;
  bool has_binary_ = false;
};

}  // namespace treepack
