#include "convert/value_table.h"

#include <algorithm>
#include <tuple>

#include "base/string_pool.h"
#include "base/unicode.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

bool holds_binary(const Column& column) {
  const std::string_view bytes = column.strings.all_bytes();
  unsigned char seen = 0;
  for (const char byte : bytes) seen |= static_cast<unsigned char>(byte);
  if (seen < 0x80) return false;
  for (std::uint32_t id = 0; id < column.strings.size(); ++id) {
    if (!is_utf8(column.strings[id])) return true;
  }
  return false;
}

}  // namespace

ValueTable::ValueTable(const Shapes& shapes, std::span<const Column> columns, Budget& budget) {
  add_fields(columns, Scope::node);
  if (!shapes.marks.empty() && fields_.empty()) add_colours(shapes, budget);
  add_fields(columns, Scope::tree);
  std::stable_sort(columns_.begin(), columns_.end(), [](const auto& a, const auto& b) {
    return std::tie(a.field, a.column->path) < std::tie(b.field, b.column->path);
  });
  nodes_ = gather(Scope::node, shapes.node_count(), budget);
  trees_ = gather(Scope::tree, shapes.tree_count(), budget);
}

void ValueTable::add_fields(std::span<const Column> columns, Scope scope) {
  if (columns.empty()) return;
  const auto first = static_cast<std::uint32_t>(fields_.size());
  StringPool names;
  for (const Column& column : columns) {
    if (column.hidden || column.scope != scope) continue;
    const std::uint32_t field = first + names.intern(column.name);
    if (field == fields_.size()) {
      const bool readable = is_utf8(column.name);
      fields_.push_back({readable ? column.name : windows1252_to_utf8(column.name), scope});
    }
    columns_.push_back({&column, field, holds_binary(column)});
    has_binary_ |= columns_.back().binary;
  }
}

void ValueTable::add_colours(const Shapes& shapes, Budget& budget) {
  budget.take_memory(shapes.node_count(), sizeof(std::uint32_t) + sizeof(std::uint64_t));
  Column& column = colours_.emplace_back();
  column.name = "color";
  for (std::uint32_t node = 0; node < shapes.node_count(); ++node) {
    column.append(node, std::string_view(shapes.marks[node] != 0 ? "red" : "black"));
  }
  add_fields(colours_, Scope::node);
}

// A counting sort, so that the cost follows the values present and not rows times columns.
ValueTable::Rows ValueTable::gather(Scope scope, std::uint32_t row_count, Budget& budget) const {
  std::uint64_t total = 0;
  for (const VisibleColumn& visible : columns_) {
    if (visible.column->scope == scope) total += visible.column->size();
  }
  Rows rows;
  if (total == 0) return rows;
  Budget::check(total, "values in a block", UINT32_MAX);
  budget.take_memory(total, sizeof(ValueCell));
  budget.take_memory(row_count + 2ULL, sizeof(std::uint32_t));
  rows.starts.resize(row_count + 2ULL);
  rows.cells.resize(total);
  for (const VisibleColumn& visible : columns_) {
    if (visible.column->scope != scope) continue;
    for (const std::uint32_t row : visible.column->rows) ++rows.starts[row + 2];
  }
  for (std::size_t at = 2; at < rows.starts.size(); ++at) rows.starts[at] += rows.starts[at - 1];
  // Each row's start is held one place on while it fills, and so ends as the next row's start.
  for (std::uint32_t number = 0; number < columns_.size(); ++number) {
    const Column& column = *columns_[number].column;
    if (column.scope != scope) continue;
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      rows.cells[rows.starts[column.rows[index] + 1]++] = {number, index};
    }
  }
  return rows;
}

std::uint32_t ValueTable::find_field(std::string_view name, Scope scope) const {
  for (std::uint32_t field = 0; field < fields_.size(); ++field) {
    if (fields_[field].scope == scope && fields_[field].name == name) return field;
  }
  return kAbsentField;
}

FieldValue ValueTable::find(std::uint32_t field, std::uint32_t row) const {
  FieldValue found;
  if (field == kAbsentField) return found;
  for_each(fields_[field].scope, row, [&](const FieldValue& value) {
    if (value.field == field) found = value;
  });
  return found;
}

std::string_view ValueTable::text_of(const ValueCell& cell, std::string& scratch) const {
  const Column& column = column_of(cell);
  if (column.type == Type::bytes) {
    const std::string_view bytes = column.strings[column.words[cell.index]];
    if (!columns_[cell.column].binary || is_utf8(bytes)) return bytes;
    return scratch = windows1252_to_utf8(bytes);
  }
  scratch.clear();
  (column.label ? put_spelled : put_plain_number)(column, cell.index, scratch);
  return scratch;
}

}  // namespace treepack
