// A forest's values as a schema's columns, matched by name. Text gives a name a column for each
// type that its values take, and gives different blocks different columns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "forest/column.h"
#include "treepack/record.h"

namespace treepack::record {

// What a schema calls a forest's values. A place in a list is `name[0]`, and so on. Runs of JSON
// members are lists of one name and type in the same rows, so the second such list is `name_2`.
class FlatNames {
 public:
  explicit FlatNames(const ForestData& forest);

  std::string of(std::size_t column, std::uint32_t item) const;

 private:
  const ForestData& forest_;
  std::vector<std::string> stems_;
};

// Calls visit(index, item) for the column's values from `first_row` up to `end_row`.
template <class Visit>
void visit_items(const Column& column, std::size_t first_row, std::size_t end_row, Visit visit) {
  const auto first = static_cast<std::uint32_t>(std::ranges::lower_bound(column.rows, first_row) -
                                                column.rows.begin());
  std::uint32_t item = 0;
  for (std::uint32_t index = first; index < column.size() && column.rows[index] < end_row;
       ++index) {
    item = index > first && column.rows[index] == column.rows[index - 1] ? item + 1 : 0;
    visit(index, item);
  }
}

// Borrows the schema.
class ColumnNames {
 public:
  static constexpr std::size_t kLacking = SIZE_MAX;

  explicit ColumnNames(const Schema& schema);

  const Schema& schema() const { return schema_; }
  // The first column of that name and type, or else the first of that name.
  std::size_t find(Scope scope, std::string_view name, Type type) const;

 private:
  const Schema& schema_;
  std::multimap<std::pair<Scope, std::string_view>, std::size_t> numbers_;
};

// One column of one tree. Its bytes are its own or the forest's.
struct OwnedColumn {
  std::vector<char> values;
  std::vector<std::uint8_t> present;
  std::vector<std::unique_ptr<std::string>> spelled{};
};

// Borrows the names and the forest. Everything here fails with `misuse`.
class NamedColumns {
 public:
  NamedColumns(const ColumnNames& names, const Forest& forest);

  const Shapes& shapes() const { return data_.shapes; }
  OwnedColumn column(std::size_t number, std::uint32_t tree) const;
  // All the schema's columns, if they hold all the tree's values.
  std::vector<OwnedColumn> columns(std::uint32_t tree) const;

 private:
  std::pair<std::size_t, std::size_t> rows_of(const Column& column, std::uint32_t tree) const;
  // Which item of the forest's column goes to the schema's, if any does.
  std::optional<std::uint32_t> item_for(std::size_t source, std::size_t number) const;
  OwnedColumn blank(std::size_t number, std::uint32_t tree) const;
  void place(const Column& from, std::uint32_t index, std::size_t row, std::size_t number,
             OwnedColumn& into) const;

  const ColumnNames& names_;
  const ForestData& data_;
  FlatNames flat_names_;
  // The schema's column for each of the forest's, or for the first item of a list.
  std::vector<std::size_t> targets_;
};

}  // namespace treepack::record
