#include "arrow/reading/lists.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "arrow/reading/cell_text.h"
#include "arrow/reading/cells.h"
#include "convert/list_walker.h"
#include "convert/printer.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

// The values of some strands, by their row in a batch and then by path. A cell's `column` is the
// number of its strand.
class CellsByRow {
 public:
  CellsByRow(std::span<const Strand* const> strands, const RowChoice& rows, Budget& budget)
      : strands_(strands.begin(), strands.end()) {
    std::ranges::stable_sort(
        strands_, {}, [](const Strand* strand) -> const auto& { return strand->column->path; });
    std::uint64_t total = 0;
    for (const Strand* const strand : strands_) total += strand->column->size();
    Budget::check(total, "values in a block", INT32_MAX);
    // With the place that each is given.
    budget.take_memory(total, sizeof(ValueCell) + sizeof(std::uint32_t));
    budget.take_memory(rows.size() + 2ULL, sizeof(std::uint32_t));
    budget.take_work(total, 8);
    gather(rows);
    if (std::ranges::any_of(strands_, &Strand::json)) sort_rows();
  }

  const std::vector<const Strand*>& strands() const { return strands_; }
  std::span<const ValueCell> at(std::uint32_t row) const {
    return {cells_.data() + starts_[row], cells_.data() + starts_[row + 1]};
  }

  std::span<const std::uint32_t> path_of(const ValueCell& cell) const {
    return strands_[cell.column]->path_of(cell.index);
  }
  const Column& column_of(const ValueCell& cell) const { return *strands_[cell.column]->column; }
  bool is_in_list(const ValueCell& cell) const { return column_of(cell).list; }
  bool is_blank(const ValueCell& cell) const { return strands_[cell.column]->is_of_blanks(); }
  bool is_empty_list(const ValueCell& cell) const {
    return is_blank(cell) && column_of(cell).words[cell.index] != 0;
  }
  // Of a row's first cell: whether it is the whole of the row's value.
  bool is_outermost(const ValueCell& cell) const { return list_depth_of(column_of(cell)) == 0; }

 private:
  // A counting sort. Each row's start is held one place on while it fills.
  void gather(const RowChoice& rows) {
    const auto for_each_chosen = [&](auto visit) {
      for (std::uint32_t strand = 0; strand < strands_.size(); ++strand) {
        const Column& column = *strands_[strand]->column;
        for (std::uint32_t index = 0; index < column.size(); ++index) {
          const std::uint32_t place = rows.place_of(column.rows[index]);
          if (place != kNoValue) visit(place, ValueCell{strand, index});
        }
      }
    };
    starts_.resize(rows.size() + 2ULL);
    for_each_chosen([&](std::uint32_t place, ValueCell) { ++starts_[place + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    cells_.resize(starts_.back());
    for_each_chosen(
        [&](std::uint32_t place, ValueCell cell) { cells_[starts_[place + 1]++] = cell; });
  }

  void sort_rows() {
    const auto comes_before = [&](const ValueCell& a, const ValueCell& b) {
      return std::ranges::lexicographical_compare(path_of(a), path_of(b));
    };
    for (std::size_t row = 0; row + 2 < starts_.size(); ++row) {
      const std::span cells(cells_.data() + starts_[row], cells_.data() + starts_[row + 1]);
      if (!std::ranges::is_sorted(cells, comes_before))
        std::ranges::stable_sort(cells, comes_before);
    }
  }

  std::vector<const Strand*> strands_;
  std::vector<std::uint32_t> starts_;
  std::vector<ValueCell> cells_;
};

// Takes what a ListWalker finds, and makes the offsets of each depth and the items' places.
class ListLevels {
 public:
  ListLevels(const CellsByRow& cells, unsigned depth, Budget& budget)
      : cells_(cells), levels_(depth), budget_(budget) {
    for (const Strand* const strand : cells.strands()) {
      places_.emplace_back(strand->column->size(), kNoValue);
    }
  }

  void open() { add(depth_++, true); }
  void close() { --depth_; }
  void separate() const {}
  void gap() { add(depth_, false); }
  void item(const ValueCell& cell) {
    if (cells_.is_blank(cell)) return add(depth_, cells_.is_empty_list(cell));
    places_[cell.column][cell.index] = item_count_;
    add(depth_, true);
  }

  ArrayData finish(const TableColumn& column, OpenBlock& block) {
    std::vector<Placement> placements;
    for (std::size_t at = 0; at < places_.size(); ++at) {
      const Strand& strand = *cells_.strands()[at];
      if (!strand.is_of_blanks()) placements.push_back({strand.column, places_[at]});
    }
    ArrayData inner = place_cells(column, item_count_, placements, block);
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      ArrayData lists{inner.type, inner.list_depth + 1, level->starts.size()};
      level->starts.push_back(static_cast<std::uint32_t>(inner.size));
      lists.offsets = Buffer(level->starts.size(), sizeof(std::int32_t), budget_);
      std::ranges::copy(level->starts, lists.offsets.as<std::uint32_t>());
      lists.validity = Buffer::of_bits(lists.size, true, budget_);
      for (const std::uint32_t null : level->nulls) lists.validity.clear_bit(null);
      lists.items = ArrayData::share(std::move(inner));
      inner = std::move(lists);
    }
    return inner;
  }

 private:
  struct Level {
    std::vector<std::uint32_t> starts;
    std::vector<std::uint32_t> nulls;
  };

  std::uint32_t count_at(std::size_t depth) const {
    return depth == levels_.size() ? item_count_
                                   : static_cast<std::uint32_t>(levels_[depth].starts.size());
  }

  void add(std::size_t depth, bool is_present) {
    // One item at a far position makes any number of gaps.
    Budget::check(count_at(depth), "items of lists in a block", INT32_MAX - 1);
    budget_.take_work(4);
    if (depth == levels_.size()) {
      ++item_count_;
      return;
    }
    budget_.take_memory(16);
    if (!is_present) levels_[depth].nulls.push_back(count_at(depth));
    levels_[depth].starts.push_back(count_at(depth + 1));
  }

  const CellsByRow& cells_;
  std::vector<Level> levels_;
  Budget& budget_;
  std::vector<std::vector<std::uint32_t>> places_;  // For each strand.
  std::uint32_t item_count_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace

ArrayData nested_lists(const TableColumn& column, std::span<const Strand* const> strands,
                       OpenBlock& block, const RowChoice& rows) {
  for (const Strand* const strand : strands) {
    const std::size_t depth = list_depth_of(*strand->column);
    if (strand->is_of_blanks() ? depth > column.list_depth : depth != column.list_depth) {
      fail_to_fit(column);
    }
  }
  const CellsByRow cells(strands, rows, block.budget());
  ListLevels levels(cells, column.list_depth, block.budget());
  ListWalker walker;
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    const std::span<const ValueCell> value = cells.at(row);
    if (value.empty()) {
      levels.gap();
    } else if (cells.is_outermost(value[0])) {
      levels.item(value[0]);
    } else {
      walker.walk(cells, {.cells = value}, levels);
    }
  }
  return levels.finish(column, block);
}

ArrayData lists_as_text(const TableColumn& column, std::span<const Strand* const> strands,
                        OpenBlock& block, const RowChoice& rows) {
  if (column.type != CellType::text) fail_to_fit(column);
  Budget& budget = block.budget();
  const CellsByRow cells(strands, rows, budget);
  std::vector<Column> texts;
  for (const Strand* const strand : cells.strands()) {
    texts.push_back(as_valid_text(*strand->column, block.block().layout.has_value(), budget));
  }
  const auto text_of = [&](const ValueCell& cell) {
    return texts[cell.column].strings[texts[cell.column].words[cell.index]];
  };
  std::string text;
  const auto put_item = [&](const ValueCell& cell) {
    const Column& stored = cells.column_of(cell);
    if (cells.is_blank(cell)) {
      text += cells.is_empty_list(cell) ? "[]" : "null";
    } else if (stored.type == Type::bytes || stored.label) {
      put_json_string(text_of(cell), text);
    } else {
      put_plain_number(stored, cell.index, text);
    }
  };
  Column joined;
  ListWalker walker;
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    const std::span<const ValueCell> value = cells.at(row);
    if (value.empty()) continue;
    text.clear();
    if (value.size() > 1 || !cells.is_outermost(value[0])) {
      walker.walk(cells, {.cells = value},
                  ListText<decltype(put_item)>{kJsonList, text, put_item, budget.limits().memory});
    } else if (cells.is_blank(value[0])) {
      put_item(value[0]);
    } else {
      text = text_of(value[0]);
    }
    budget.take_memory(2 * text.size() + 32);
    joined.rows.push_back(row);
    joined.words.push_back(joined.strings.add(text));
  }
  const Placement only{&joined, joined.rows};
  return place_cells(column, rows.size(), {&only, 1}, block);
}

}  // namespace treepack
