#include "arrow/table_text.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/failure.h"

namespace treepack {
namespace {

template <class Number>
std::string show_number(const Array& array, std::size_t row) {
  std::array<char, 32> text{};
  const Number number = array.numbers<Number>()[row];
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

std::string show_scalar(const Array& array, std::size_t row) {
  switch (array.type()) {
    case CellType::boolean: return array.boolean(row) ? "true" : "false";
    case CellType::int32: return show_number<std::int32_t>(array, row);
    case CellType::int64: return show_number<std::int64_t>(array, row);
    case CellType::uint64: return show_number<std::uint64_t>(array, row);
    case CellType::float32: return show_number<float>(array, row);
    case CellType::float64: return show_number<double>(array, row);
    default: return "'" + std::string(array.bytes(row)) + "'";
  }
}

}  // namespace

std::string packed_text(std::string_view text, const PackOptions& options) {
  MemorySource source(text);
  std::string packed;
  StringSink sink(packed);
  unwrap(pack_text(source, sink, options));
  return packed;
}

TableReader open_tables(std::string packed, const TableOptions& options) {
  return unwrap(TableReader::open(std::make_shared<OwnedBytes>(std::move(packed)), options));
}

std::string show_cells(const Array& array) {
  std::string text;
  std::vector<std::pair<Array, std::size_t>> open{{array, 0}};
  while (true) {
    const Array list = open.back().first;
    const std::size_t row = open.back().second++;
    if (row == list.size()) {
      open.pop_back();
      if (open.empty()) return text;
      text += ']';
      continue;
    }
    if (row > 0) text += ' ';
    if (list.is_null(row)) {
      text += '_';
    } else if (list.list_depth() > 0) {
      text += '[';
      open.emplace_back(list.list(row), 0);
    } else {
      text += show_scalar(list, row);
    }
  }
}

std::string show_types(const std::vector<TableColumn>& columns) {
  constexpr const char* kNames[] = {"boolean", "int32",   "int64", "uint64",
                                    "float32", "float64", "text",  "binary"};
  std::string text;
  for (const TableColumn& column : columns) {
    if (!column.stored_name) continue;
    text += (text.empty() ? "" : " ") + column.name + ":" + std::string(column.list_depth, '[') +
            kNames[static_cast<int>(column.type)] + std::string(column.list_depth, ']');
  }
  return text;
}

std::vector<std::string> show_table(const TableReader& reader, const TableQuery& query) {
  TableScan scan = unwrap(reader.scan(query));
  std::vector<std::string> texts(scan.columns().size());
  while (const std::optional<Batch> batch = unwrap(scan.next())) {
    REQUIRE(batch->size() == texts.size());
    for (std::size_t at = 0; at < texts.size(); ++at) {
      const Array& array = (*batch)[at];
      CHECK(array.type() == scan.columns()[at].type);
      CHECK(array.list_depth() == scan.columns()[at].list_depth);
      CHECK(array.size() == batch->front().size());
      if (!texts[at].empty() && array.size() > 0) texts[at] += ' ';
      texts[at] += show_cells(array);
    }
  }
  return texts;
}

std::string show_column(const TableReader& reader, const std::string& name, Scope table) {
  const TableQuery query{.table = table, .columns = std::vector{name}};
  const std::vector<TableColumn> columns = unwrap(reader.scan(query)).columns();
  const auto found = std::ranges::find(columns, name, &TableColumn::name);
  return show_table(reader, query).at(static_cast<std::size_t>(found - columns.begin()));
}

}  // namespace treepack
