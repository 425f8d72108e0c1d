#include "read/table/cells.h"

#include <utility>

namespace treepack {
namespace {

// Returns false at the end. A row that cannot be read is passed over, if that is allowed.
bool next_sound_row(Scanner& in, RowReader& rows, std::size_t columns) {
  while (true) {
    const std::size_t begin = in.position();
    try {
      if (!rows.next()) return false;
      if (rows.is_filler()) continue;
      if (rows.width() <= columns) return true;
      throw SyntaxFault(rows.cells()[columns].begin,
                        "this row has " + counted(rows.width(), "cell") + ", but the table has " +
                            counted(columns, "column"));
    } catch (const SyntaxFault& fault) {
      in.tolerate(fault);
      in.seek(std::max(begin, fault.at));
      in.skip_line();
    }
  }
}

}  // namespace

TableCells read_cells(Scanner& in, const TableHeader& header) {
  TableCells table{std::vector<std::vector<Token>>(header.names.size())};
  RowReader rows(in, header.separator, table.columns.size());
  in.seek(header.rows_begin);
  bool has_lone_cell = false;
  while (next_sound_row(in, rows, table.columns.size())) {
    const std::uint32_t row = table.row_count();
    if (row == kMaxNodes) fail(ErrorKind::over_limit, "the table has too many rows");
    if (rows.cells().size() == 1 && !std::exchange(has_lone_cell, true)) {
      in.warn(rows.begin(), "this line has no separator, but is taken for a row");
    }
    table.row_begins.push_back(static_cast<std::uint32_t>(rows.begin()));
    const std::size_t count = std::min(rows.cells().size(), table.columns.size());
    for (std::size_t column = 0; column < count; ++column) {
      Token cell = rows.cells()[column];
      cell.row = row;
      if (cell.size > 0 || is_quoted(cell)) table.columns[column].push_back(cell);
    }
  }
  table.end = in.position();
  return table;
}

}  // namespace treepack
