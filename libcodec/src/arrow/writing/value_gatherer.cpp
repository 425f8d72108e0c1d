#include "arrow/writing/value_gatherer.h"

#include <string>
#include <utility>

#include "arrow/notes.h"
#include "base/unicode.h"
#include "file/block_gatherer.h"

namespace treepack::writing {
namespace {

Column note_on(const ColumnHeader& values, std::string_view prefix) {
  Column note;
  note.name = std::string(prefix) + values.name;
  note.type = Type::boolean;
  note.scope = values.scope;
  note.hidden = true;
  return note;
}

}  // namespace

ValueGatherer::ValueGatherer(const InputTable& table, std::size_t number, Scope scope,
                             Budget& budget)
    : table_(table), number_(number), budget_(budget) {
  const InputColumn& column = table.columns()[number];
  const CellFormat& innermost = column.type.back().values;
  header_.name = column.name;
  header_.type = stored_type(innermost);
  header_.scope = scope;
  is_binary_ = innermost.is_binary;
  start_block();
}

void ValueGatherer::start_block() {
  const std::size_t depth = table_.columns()[number_].type.size() - 1;
  path_.assign(depth == 0 ? 0 : depth - 1, 0);
  column_at_path(depth == 0 ? singles_ : lists_);
  path_.clear();
}

std::uint64_t ValueGatherer::add(std::span<const RowRun> runs, std::uint32_t first_row) {
  row_ = first_row;
  size_ = 0;
  for (const RowRun& run : runs) {
    if (lists_.empty()) {
      add_plain(run);
      continue;
    }
    table_.read_cells(run, number_, [&](std::uint64_t cell) {
      add_lists(run.batch->columns[number_], cell);
      ++row_;
    });
  }
  return size_;
}

void ValueGatherer::move_to(std::vector<Column>& columns) {
  for (ColumnsByPath* const kind : {&lists_, &singles_, &blanks_}) {
    for (auto& [path, column] : *kind) {
      column.strings.drop_index();
      columns.push_back(std::move(column));
    }
    kind->clear();
  }
  if (is_binary_) columns.push_back(note_on(header_, kBinaryNote));
  start_block();
}

void ValueGatherer::add_plain(const RowRun& run) {
  const Level& level = run.batch->columns[number_][0];
  Column& column = singles_.begin()->second;
  table_.read_cells(run, number_, [&](std::uint64_t cell) {
    budget_.take_work(2);
    cell = level.locate(cell);
    if (cell != Level::kNull) append(column, level.values(), cell);
    ++row_;
  });
}

// Visits the lists of one row depth first. `path_` is where `cell` is, and is empty at both ends.
void ValueGatherer::add_lists(std::span<const Level> levels, std::uint64_t cell) {
  const auto is_last = [&] {
    return open_lists_.back().begin + path_.back() + 1 == open_lists_.back().end;
  };
  while (true) {
    budget_.take_work(8);
    const Level& level = levels[path_.size()];
    cell = level.locate(cell);
    const CellRange items = cell == Level::kNull ? CellRange{} : level.values().items(cell);
    if (items.end - items.begin > kMaxNodes) fail(ErrorKind::misuse, "a list has too many items");
    if (cell == Level::kNull) {
      if (!path_.empty() && is_last()) note_blank(false);
    } else if (items.begin == items.end) {
      note_blank(true);
    } else if (path_.size() + 2 == levels.size()) {
      add_innermost_list(levels.back(), items);
    } else {
      open_lists_.push_back(items);
      path_.push_back(0);
      cell = items.begin;
      continue;
    }
    while (!path_.empty() && is_last()) {
      path_.pop_back();
      open_lists_.pop_back();
    }
    if (path_.empty()) return;
    cell = open_lists_.back().begin + ++path_.back();
  }
}

void ValueGatherer::add_innermost_list(const Level& items, CellRange range) {
  std::uint64_t first_null = range.begin;
  while (first_null < range.end && items.locate(first_null) != Level::kNull) ++first_null;
  if (first_null == range.end) {
    Column& column = column_at_path(lists_);
    if (column.size() + (range.end - range.begin) > kMaxNodes) {
      fail(ErrorKind::misuse, "the lists have more items than one block can hold");
    }
    for (std::uint64_t item = range.begin; item < range.end; ++item) {
      append(column, items.values(), items.locate(item));
    }
    return;
  }
  path_.push_back(0);
  for (std::uint64_t item = range.begin; item < range.end; ++item, ++path_.back()) {
    budget_.take_work(8);
    const std::uint64_t cell = items.locate(item);
    if (cell != Level::kNull) {
      append(column_at_path(singles_), items.values(), cell);
    } else if (item + 1 == range.end) {
      note_blank(false);
    }
  }
  path_.pop_back();
}

void ValueGatherer::note_blank(bool is_empty_list) {
  column_at_path(blanks_).append(row_, is_empty_list);
  size_ += kBytesPerValue;
}

inline void ValueGatherer::append(Column& column, const Cells& cells, std::uint64_t cell) {
  if (header_.type == Type::bytes) {
    const std::string_view bytes = cells.bytes(cell);
    budget_.take_work(16 + bytes.size() / 8);
    const std::uint32_t known = column.strings.size();
    column.words.push_back(column.strings.intern(bytes));
    if (column.words.back() == known && !is_binary_ && !is_strict_utf8(bytes)) {
      fail(ErrorKind::misuse, "text is not UTF-8; cast it to binary");
    }
    column.rows.push_back(row_);
    size_ += bytes.size() + 1;
    return;
  }
  budget_.take_work(2);
  if (header_.type == Type::decimal) {
    column.append(row_, cells.decimal(cell));
  } else {
    column.words.push_back(cells.word(cell));
    column.rows.push_back(row_);
  }
  size_ += kBytesPerValue;
}

Column& ValueGatherer::column_at_path(ColumnsByPath& columns) {
  const auto [entry, is_new] = columns.try_emplace(path_);
  Column& column = entry->second;
  if (!is_new) return column;
  if (singles_.size() + lists_.size() + blanks_.size() > kMostColumns) {
    fail(ErrorKind::misuse,
         "the lists need more than " + std::to_string(kMostColumns) +
             " columns in one block: one for each place of an inner list, or of an item in a list "
             "with nulls; flatten the lists, or fill their nulls");
  }
  if (&columns == &blanks_) {
    column = note_on(header_, kBlankNote);
  } else {
    static_cast<ColumnHeader&>(column) = header_;
  }
  column.path = path_;
  column.list = &columns == &lists_;
  return column;
}

}  // namespace treepack::writing
