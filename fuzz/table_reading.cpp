// Reading any bytes as tables gives an error, or arrays that an Arrow consumer can trust.
#include <cmath>
#include <memory>
#include <string>

#include "base/failure.h"
#include "base/unicode.h"
#include "reading.h"
#include "treepack/table.h"

namespace treepack::fuzz {
namespace {

bool has_only_characters(std::string_view text) {
  while (!text.empty()) {
    const char32_t code = take_utf8(text);
    if (code == kNotUtf8 || (code >= 0xD800 && code < 0xE000)) return false;
  }
  return true;
}

// Also lets the sanitizer see the cells.
void check_cells(const Array& column) {
  constexpr std::size_t kMostCells = 2000;
  std::size_t seen = 0;
  for (std::vector<Array> pending{column}; !pending.empty();) {
    const Array array = pending.back();
    pending.pop_back();
    for (std::size_t row = array.size(); row-- > 0 && seen++ < kMostCells;) {
      if (array.list_depth() > 0) {
        pending.push_back(array.list(row));
        expect(!array.is_null(row) || pending.back().size() == 0, "a null list has no items");
      } else if (array.type() == CellType::text) {
        expect(has_only_characters(array.bytes(row)), "text is UTF-8");
      } else if (array.type() == CellType::float64 && array.is_null(row)) {
        expect(std::isnan(array.numbers<double>()[row]), "a null float is NaN");
      }
    }
  }
}

void check_scan(const TableReader& reader, const TableQuery& query) {
  TableScan scan = unwrap(reader.scan(query));
  while (const std::optional<Batch> batch = unwrap(scan.next())) {
    expect(batch->size() == scan.columns().size(), "a batch has each column");
    for (std::size_t at = 0; at < batch->size(); ++at) {
      const Array& array = (*batch)[at];
      const TableColumn& column = scan.columns()[at];
      expect(has_only_characters(column.name) && array.type() == column.type &&
                 array.list_depth() == column.list_depth && array.size() == batch->front().size(),
             "an array is as its schema says");
      check_cells(array);
    }
  }
}

}  // namespace

void read_tables(std::string_view file) {
  const TableReader reader =
      unwrap(TableReader::open(std::make_shared<MemorySource>(file), {{kLimits}}));
  check_scan(reader, {});
  check_scan(reader, {.table = Scope::tree});
  check_scan(reader,
             {.columns = {{"depth", "subtree_size", "slot", reader.schema().nodes.back().name}},
              .trees = {.step = -2}});
  if (reader.tree_count() == 0) return;
  std::string text;
  StringSink sink(text);
  const std::uint64_t last = reader.tree_count() - 1;
  unwrap(unwrap(reader.block_of(last)).convert(last, sink, {.to = "json"}));
}

}  // namespace treepack::fuzz
