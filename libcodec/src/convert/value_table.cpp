#include "convert/value_table.h"

#include <algorithm>
#include <tuple>
#include <unordered_map>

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

std::string field_name(std::string_view column_name) {
  return is_utf8(column_name) ? std::string(column_name) : windows1252_to_utf8(column_name);
}

std::vector<std::string> unique_names(const std::vector<ValueField>& fields,
                                      const std::vector<std::string_view>& taken) {
  std::vector<std::string> names(fields.size());
  if (fields.empty()) return names;
  StringPool used;
  for (const std::string_view name : taken) used.intern(name);
  // Those that can keep their names go first, so that no new name displaces one.
  std::vector<std::size_t> clashing;
  for (const Scope scope : {Scope::node, Scope::tree}) {
    for (std::size_t field = 0; field < fields.size(); ++field) {
      if (fields[field].scope != scope) continue;
      names[field] = fields[field].name;
      if (!used.add_if_new(names[field])) clashing.push_back(field);
    }
  }
  std::unordered_map<std::string, std::uint64_t> latest_numbers;
  for (const std::size_t field : clashing) {
    const std::string stem =
        (fields[field].scope == Scope::tree ? "tree_" : "") + fields[field].name;
    names[field] = stem;
    std::uint64_t& number = latest_numbers.try_emplace(stem, 1).first->second;
    while (!used.add_if_new(names[field])) names[field] = stem + "_" + std::to_string(++number);
  }
  return names;
}

ValueTable::ValueTable(const Shapes& shapes, std::span<const Column> columns, Budget& budget,
                       Maps maps, const std::vector<std::string>* only) {
  add_fields(shapes, columns, Scope::node, maps, budget);
  if (!shapes.marks.empty() && fields_.empty()) add_colours(shapes, budget);
  add_fields(shapes, columns, Scope::tree, maps, budget);
  if (only != nullptr) keep_only(*only);
  has_binary_ = std::ranges::any_of(columns_, &VisibleColumn::binary);
  std::stable_sort(columns_.begin(), columns_.end(), [](const auto& a, const auto& b) {
    return std::tie(a.field, a.column->path) < std::tie(b.field, b.column->path);
  });
  nodes_ = gather(Scope::node, shapes.node_count(), budget);
  trees_ = gather(Scope::tree, shapes.tree_count(), budget);
}

void ValueTable::add_fields(const Shapes& shapes, std::span<const Column> columns, Scope scope,
                            Maps maps, Budget& budget) {
  if (columns.empty()) return;
  const auto first = static_cast<std::uint32_t>(fields_.size());
  StringPool names;
  const auto field_named = [&](std::string_view name) {
    const std::uint32_t field = first + names.intern(name);
    if (field == fields_.size()) fields_.push_back({field_name(name), scope});
    return field;
  };
  const auto add_column = [&](const Column& column) {
    columns_.push_back({&column, field_named(column.name), holds_binary(column)});
  };
  expand_columns(shapes, columns, scope, maps, {add_column, field_named}, json_, budget);
}

void ValueTable::keep_only(const std::vector<std::string>& names) {
  StringPool ranks;
  for (const std::string& name : names) ranks.intern(name);
  const std::uint32_t chosen = ranks.size();
  std::vector<std::tuple<Scope, std::uint32_t, std::uint32_t>> order;
  for (std::uint32_t field = 0; field < fields_.size(); ++field) {
    const std::uint32_t rank = ranks.intern(fields_[field].name);
    if (rank < chosen) order.emplace_back(fields_[field].scope, rank, field);
  }
  std::ranges::sort(order);

  std::vector<std::uint32_t> numbers(fields_.size(), kNoValue);
  std::vector<ValueField> kept;
  for (const auto& [scope, rank, field] : order) {
    numbers[field] = static_cast<std::uint32_t>(kept.size());
    kept.push_back(std::move(fields_[field]));
  }
  fields_ = std::move(kept);
  json_.renumber_fields(numbers);
  for (VisibleColumn& visible : columns_) visible.field = numbers[visible.field];
  std::erase_if(columns_, [](const VisibleColumn& visible) { return visible.field == kNoValue; });
}

void ValueTable::add_colours(const Shapes& shapes, Budget& budget) {
  budget.take_memory(shapes.node_count(), sizeof(std::uint32_t) + sizeof(std::uint64_t));
  Column& column = colours_.emplace_back();
  column.name = "color";
  for (std::uint32_t node = 0; node < shapes.node_count(); ++node) {
    column.append(node, std::string_view(shapes.marks[node] != 0 ? "red" : "black"));
  }
  add_fields(shapes, colours_, Scope::node, Maps::apart, budget);
}

// A counting sort, so that the cost follows the values present and not rows times columns.
ValueTable::Rows ValueTable::gather(Scope scope, std::uint32_t row_count, Budget& budget) const {
  std::uint64_t total = 0;
  for (const VisibleColumn& visible : columns_) {
    if (visible.column->scope == scope) total += visible.column->size();
  }
  const auto for_each_from_json = [&](auto&& visit) {
    for (std::uint32_t index = 0; index < json_.size(); ++index) {
      if (json_[index].scope == scope) visit(json_[index].row, index);
    }
  };
  for_each_from_json([&](std::uint32_t, std::uint32_t) { ++total; });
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
  for_each_from_json([&](std::uint32_t row, std::uint32_t) { ++rows.starts[row + 2]; });
  for (std::size_t at = 2; at < rows.starts.size(); ++at) rows.starts[at] += rows.starts[at - 1];
  // Each row's start is held one place on while it fills, and so ends as the next row's start.
  for (std::uint32_t number = 0; number < columns_.size(); ++number) {
    const Column& column = *columns_[number].column;
    if (column.scope != scope) continue;
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      rows.cells[rows.starts[column.rows[index] + 1]++] = {number, index};
    }
  }
  for_each_from_json([&](std::uint32_t row, std::uint32_t index) {
    rows.cells[rows.starts[row + 1]++] = {kFromJson, index};
  });
  if (json_.size() > 0) sort_rows(rows);
  return rows;
}

void ValueTable::sort_rows(Rows& rows) const {
  const auto comes_before = [&](const ValueCell& a, const ValueCell& b) {
    if (field_of(a) != field_of(b)) return field_of(a) < field_of(b);
    return std::ranges::lexicographical_compare(path_of(a), path_of(b));
  };
  for (std::size_t row = 0; row + 2 < rows.starts.size(); ++row) {
    const std::span cells(rows.cells.data() + rows.starts[row],
                          rows.starts[row + 1] - rows.starts[row]);
    if (!std::ranges::is_sorted(cells, comes_before)) std::ranges::stable_sort(cells, comes_before);
  }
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

void ValueTable::put_number(const ValueCell& cell, std::string& out) const {
  if (cell.column != kFromJson) return put_plain_number(column_of(cell), cell.index, out);
  out += json_.text(cell.index);
}

std::string_view ValueTable::text_of(const ValueCell& cell, std::string& scratch) const {
  if (cell.column == kFromJson) return json_.text(cell.index);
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
