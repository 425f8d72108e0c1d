#include "read/table/header.h"

#include <map>
#include <tuple>

#include "base/string_pool.h"
#include "read/table/names.h"
#include "read/table/rows.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

constexpr std::size_t kSampleRows = 100;

struct Row {
  std::vector<Token> cells;
  std::size_t width = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
};

// The first rows of the text, as one separator splits them.
class Sample {
 public:
  Sample(Scanner& in, Separator separator) : in_(in), separator_(separator) {
    in.look_ahead([&] {
      RowReader reader(in, separator);
      while (rows_.size() < kSampleRows && reader.next()) {
        if (reader.is_filler()) continue;
        rows_.push_back({reader.cells(), reader.width(), reader.begin(), in.position()});
      }
    });
    std::map<std::size_t, std::size_t> tally;
    for (const Row& row : rows_) {
      if (row.cells.size() < 2 || ++tally[row.cells.size()] < even_rows_) continue;
      usual_size_ = row.cells.size();
      even_rows_ = tally[usual_size_];
    }
    find_header();
  }

  bool is_table() const {
    return names_parent_ || (even_rows_ >= 2 && even_rows_ * 2 > rows_.size());
  }
  // Whether most rows have a lone bar for their second cell.
  bool has_bars_between_cells() const {
    const auto barred = std::count_if(rows_.begin(), rows_.end(), [&](const Row& row) {
      return row.cells.size() > 2 && in_.text(row.cells[1]) == "|";
    });
    return static_cast<std::size_t>(barred) * 2 > rows_.size();
  }
  auto merit() const { return std::tuple(names_parent_, is_table(), even_rows_, usual_size_); }

  TableHeader header() const {
    const Row& row = rows_[header_];
    const bool has_names = names_parent_ || !looks_like_data(header_);
    std::vector<std::string> names;
    if (has_names && lacks_name_for_row_names()) names.emplace_back();
    for (const Token& cell : row.cells) {
      names.push_back(has_names ? unescape(in_.text(cell), cell.escape) : "");
    }
    make_distinct(names);
    return {separator_, std::move(names), names_parent_, row.begin,
            has_names ? row.end : row.begin};
  }

 private:
  std::size_t filled(const Row& row) const {
    return static_cast<std::size_t>(std::count_if(row.cells.begin(), row.cells.end(),
                                                  [](auto& cell) { return cell.size > 0; }));
  }

  bool has_number(const Row& row) const {
    return std::any_of(row.cells.begin(), row.cells.end(),
                       [&](const Token& cell) { return scan_number(in_.text(cell), '.'); });
  }

  bool starts_with_number(const Row& row) const {
    return scan_number(in_.text(row.cells[0]), '.').has_value();
  }

  bool names_a_parent(const Row& row) const {
    const std::string& wanted = in_.options().parent_column;
    return std::any_of(row.cells.begin(), row.cells.end(), [&](const Token& cell) {
      const std::string name = unescape(in_.text(cell), cell.escape);
      return wanted.empty() ? parent_name_score(name) > 0 : matches_option(name, wanted);
    });
  }

  // Titles and notes are narrower than the table, or mostly empty.
  bool is_wide(const Row& row) const {
    return filled(row) >= 2 && row.cells.size() + 1 >= usual_size_ && filled(row) * 2 >= row.width;
  }

  void find_header() {
    std::optional<std::size_t> first_wide;
    for (std::size_t index = 0; index < rows_.size(); ++index) {
      const Row& row = rows_[index];
      if (!is_wide(row)) continue;
      if (!first_wide && row.cells.size() >= usual_size_) first_wide = index;
      // "Manager" may also be a value, in a table whose header does not name its parent column.
      if (names_a_parent(row) &&
          ((index == 0 && !starts_with_number(row)) || !looks_like_data(index))) {
        header_ = index;
        names_parent_ = true;
        return;
      }
      if (first_wide && index > *first_wide + 4) break;
    }
    header_ = first_wide.value_or(0);
    while (header_ > 0 && rows_[header_ - 1].cells.size() == usual_size_ &&
           feeds_parents(header_ - 1)) {
      --header_;
    }
  }

  // Whether a cell of the row turns up in another column, as an id does among the parents.
  bool feeds_parents(std::size_t index) const {
    const Row& row = rows_[index];
    constexpr std::size_t kMostColumns = 16;
    for (const Row& other : rows_) {
      for (std::size_t a = 0; &other != &row && a < std::min(row.width, kMostColumns); ++a) {
        for (std::size_t b = 0; b < std::min(other.width, kMostColumns); ++b) {
          if (a != b && row.cells[a].size > 0 &&
              in_.text(row.cells[a]) == in_.text(other.cells[b])) {
            return true;
          }
        }
      }
    }
    return false;
  }

  bool looks_like_data(std::size_t index) const {
    return has_number(rows_[index]) || feeds_parents(index);
  }

  // R leaves the header one short, for the column of row names.
  bool lacks_name_for_row_names() const {
    const std::size_t size = rows_[header_].cells.size();
    const auto rows = std::span(rows_).subspan(header_ + 1);
    const auto is_longer = [&](const Row& row) { return row.cells.size() == size + 1; };
    return rows.size() >= 2 && std::all_of(rows.begin(), rows.end(), is_longer) &&
           std::any_of(rows.begin(), rows.end(), [&](const Row& row) { return row.width > size; });
  }

  static void make_distinct(std::vector<std::string>& names) {
    StringPool taken;
    for (std::size_t column = 0; column < names.size(); ++column) {
      const std::string number = std::to_string(column + 1);
      if (names[column].empty()) names[column] = "column_" + number;
      while (taken.intern(names[column]) != column) names[column] += "_" + number;
    }
  }

  Scanner& in_;
  Separator separator_;
  std::vector<Row> rows_;
  std::size_t usual_size_ = 0;
  std::size_t even_rows_ = 0;  // That have the usual size.
  std::size_t header_ = 0;
  bool names_parent_ = false;
};

}  // namespace

std::optional<TableHeader> find_table_header(Scanner& in) {
  const std::size_t start = in.position();
  // Excel's way of naming the separator.
  if (in.take_word("sep=") && kLineEnds.has(in.byte_at(in.position() + 1))) {
    in.skip_line();
  } else {
    in.seek(start);
  }
  std::optional<Sample> best;
  for (const char separator : {'\t', ',', ';', '|'}) {
    Sample sample(in, {separator});
    if (separator == '\t' && sample.has_bars_between_cells()) {
      if (Sample barred(in, {separator, true}); barred.is_table()) {
        best.emplace(std::move(barred));
        break;
      }
    }
    if (sample.is_table() && (!best || sample.merit() > best->merit()))
      best.emplace(std::move(sample));
  }
  in.seek(start);
  if (!best) return std::nullopt;
  return best->header();
}

bool matches_option(std::string_view header, std::string_view option) {
  return std::equal(header.begin(), header.end(), option.begin(), option.end(),
                    [](char a, char b) { return to_lower(a) == to_lower(b); });
}

}  // namespace treepack
