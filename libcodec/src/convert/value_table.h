// A forest's values as its users see them: by name and by row, without the hidden columns.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "convert/json_values.h"
#include "forest/column.h"

namespace treepack {

inline constexpr std::uint32_t kAbsentField = UINT32_MAX;

// All the columns of one name and scope.
struct ValueField {
  std::string name;
  Scope scope = Scope::node;
};

// The name of a column's field: its own, in UTF-8.
std::string field_name(std::string_view column_name);
// A name for each field that is none of the `taken` ones and no other field's.
std::vector<std::string> unique_names(const std::vector<ValueField>& fields,
                                      const std::vector<std::string_view>& taken);

// One value: of a column, or one of those that were kept as JSON text.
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
  // With `only`, it has just the fields of those names, in that order within each scope.
  ValueTable(const Shapes& shapes, std::span<const Column> columns, Budget& budget,
             Maps maps = Maps::apart, const std::vector<std::string>* only = nullptr);
  ValueTable(const ValueTable&) = delete;
  ValueTable& operator=(const ValueTable&) = delete;

  // Those of nodes, then those of trees; each in the order of their columns.
  const std::vector<ValueField>& fields() const { return fields_; }
  std::uint32_t find_field(std::string_view name, Scope scope = Scope::node) const;

  // Calls `visit` with each FieldValue that the node or tree has.
  template <class Visit>
  void for_each(Scope scope, std::uint32_t row, Visit&& visit) const {
    for (std::span<const ValueCell> rest = cells_at(scope, row); !rest.empty();) {
      const std::uint32_t field = field_of(rest[0]);
      std::size_t size = 1;
      while (size < rest.size() && field_of(rest[size]) == field) ++size;
      visit(FieldValue{field, rest.first(size)});
      rest = rest.subspan(size);
    }
  }
  // Tests false if the row has none, or for kAbsentField.
  FieldValue find(std::uint32_t field, std::uint32_t row) const;

  bool is_scalar(const FieldValue& value) const {
    return value.cells.size() == 1 && !is_in_list(value.cells[0]) &&
           path_of(value.cells[0]).empty();
  }
  // These two are as in ColumnSpec.
  std::span<const std::uint32_t> path_of(const ValueCell& cell) const {
    return cell.column == kFromJson ? json_.path(cell.index) : column_of(cell).path;
  }
  bool is_in_list(const ValueCell& cell) const {
    return cell.column != kFromJson && column_of(cell).list;
  }
  // How it is stored. Any number from JSON text counts as float64.
  Type type_of(const ValueCell& cell) const {
    return cell.column == kFromJson ? json_[cell.index].type : column_of(cell).type;
  }
  // Whether users see the cell as text, whatever it is stored as.
  bool is_text(const ValueCell& cell) const {
    return type_of(cell) == Type::bytes || (cell.column != kFromJson && column_of(cell).label);
  }
  // Appends a cell that is not text, as JSON has it.
  void put_number(const ValueCell& cell, std::string& out) const;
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

  static constexpr std::uint32_t kFromJson = UINT32_MAX;  // In place of a cell's column.

  const Column& column_of(const ValueCell& cell) const { return *columns_[cell.column].column; }
  std::uint32_t field_of(const ValueCell& cell) const {
    return cell.column == kFromJson ? json_[cell.index].field : columns_[cell.column].field;
  }
  void add_fields(const Shapes& shapes, std::span<const Column> columns, Scope scope, Maps maps,
                  Budget& budget);
  void keep_only(const std::vector<std::string>& names);
  void sort_rows(Rows& rows) const;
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
  JsonValues json_;
  Rows nodes_;
  Rows trees_;
  bool has_binary_ = false;
};

}  // namespace treepack
