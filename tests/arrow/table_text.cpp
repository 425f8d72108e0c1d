#include "arrow/table_text.h"

#include <algorithm>

#include "base/failure.h"

namespace treepack {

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
