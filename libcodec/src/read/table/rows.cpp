#include "read/table/rows.h"

#include <utility>

namespace treepack {
namespace {

// As psql, MySQL and others end a table: "(3 rows)" or "3 rows in set (0.00 sec)".
bool counts_rows(std::string_view line) {
  if (line.starts_with('(')) line.remove_prefix(1);
  const std::size_t digits = line.find_first_not_of("0123456789");
  if (digits == 0 || digits == std::string_view::npos) return false;
  line.remove_prefix(digits);
  return line.starts_with(" rows") || line.starts_with(" row)") || line.starts_with(" row ");
}

}  // namespace

RowReader::RowReader(Scanner& in, Separator separator, std::size_t columns)
    : in_(in),
      separator_(separator.byte),
      is_barred_(separator.is_barred),
      columns_(columns),
      padding_(separator_ == '\t' ? " " : " \t"),
      in_cell_(~(kLineEnds | ByteSet({&separator_, 1}))) {}

inline bool RowReader::take_separator() {
  if (!in_.take(separator_)) return false;
  if (is_barred_ && in_.take('|')) in_.take('\t');
  return true;
}

bool RowReader::next() {
  if (in_.at_end()) return false;
  begin_ = in_.position();
  cells_.clear();
  width_ = 0;
  first_line_cells_ = 0;
  do {
    cells_.push_back(read_cell());
    if (cells_.back().size > 0) width_ = cells_.size();
  } while (take_separator());
  in_.take_line_end();
  return true;
}

bool RowReader::is_filler() const {
  const std::string_view first = in_.text(cells_[0]);
  if (width_ == 0 || is_rule()) return true;
  return cells_.size() == 1 &&
         (first.starts_with('#') || first.starts_with("```") || counts_rows(first));
}

// A lone dash is a missing value, except between the bars of Markdown.
bool RowReader::is_rule() const {
  static constexpr ByteSet kInRule("-=+:| ");
  const auto is_drawn = [&](const Token& cell) {
    return !is_quoted(cell) && kInRule.has_all(in_.text(cell));
  };
  if (!std::ranges::all_of(cells_, is_drawn)) return false;
  return std::ranges::all_of(cells_, [&](const Token& cell) {
    const auto strokes =
        std::ranges::count_if(in_.text(cell), [](char byte) { return byte == '-' || byte == '='; });
    return cell.size == 0 || strokes >= (separator_ == '|' && cells_.size() > 1 ? 1 : 2);
  });
}

// Stops at the line's end. A blank line has no cells.
std::size_t RowReader::take_line_counting_cells() {
  const std::string_view line = in_.take_all(kInLine);
  if (kSpaces.has_all(line)) return 0;
  return 1 + static_cast<std::size_t>(std::count(line.begin(), line.end(), separator_));
}

// Whether each line that `quoted` touches would be a full row if quotes were only text.
bool RowReader::spans_whole_rows(const Token& quoted) {
  const std::size_t end = std::size_t{quoted.begin} + quoted.size;
  if (first_line_cells_ == 0) {
    in_.seek(begin_);
    first_line_cells_ = take_line_counting_cells();
    first_line_end_ = in_.position();
  }
  if (quoted.begin > first_line_end_) return false;
  if (columns_ == 0 ? end < first_line_end_ : first_line_cells_ != columns_) return false;
  for (in_.seek(first_line_end_); in_.position() < end;) {
    in_.take_line_end();
    const std::size_t cells = take_line_counting_cells();
    if (cells != 0 && cells != first_line_cells_) return false;
  }
  return true;
}

// Two unrelated quotes can look like one cell that holds all between them. Tabs are rare in real
// cells, so in TSV full rows settle the matter; commas are common, so elsewhere they only warn.
bool RowReader::is_stray_pair(const Token& quoted) {
  const std::string_view text = in_.text(quoted);
  if (text.find(separator_) == std::string_view::npos) return false;
  const bool is_tsv = separator_ == '\t';
  const bool spans_lines = !kInLine.has_all(text);
  if (!is_tsv && !spans_lines) return false;
  const auto held = static_cast<std::size_t>(std::count(text.begin(), text.end(), separator_));
  bool are_rows = false;
  in_.look_ahead([&] { are_rows = spans_whole_rows(quoted); });
  if (is_tsv && are_rows) return true;
  const bool is_doubtful = is_tsv ? spans_lines && held + 1 >= columns_ : are_rows;
  if (is_doubtful && columns_ > 0 && !std::exchange(warned_of_quotes_, true)) {
    in_.warn(quoted.begin - 1, "this quote makes one cell of lines that look like rows");
  }
  return false;
}

// A quote that closes inside a cell is only text, as in: "Big" Joe. In TSV, whose writers mostly
// quote nothing, so is one that never closes.
std::optional<Token> RowReader::read_quoted_cell() {
  const std::size_t begin = in_.position();
  const bool is_tsv = separator_ == '\t';
  if (is_tsv && has_no_more_quotes_) return std::nullopt;
  Token quoted;
  try {
    quoted = in_.take_quoted();
  } catch (const SyntaxFault&) {
    if (!is_tsv) throw;
    has_no_more_quotes_ = true;
    return std::nullopt;
  }
  if (!in_cell_.has(in_.skip(padding_))) {
    if (is_stray_pair(quoted)) return std::nullopt;
    return quoted;
  }
  if (is_tsv || kInLine.has_all(in_.text(quoted))) return std::nullopt;
  throw SyntaxFault(begin, "this quote is not closed at the end of a cell");
}

Token RowReader::read_cell() {
  const int first = in_.skip(padding_);
  const std::size_t begin = in_.position();
  if (first == '"' && !is_barred_) {
    if (const std::optional<Token> quoted = read_quoted_cell()) return *quoted;
    in_.seek(begin);
  }
  in_.skip(in_cell_);
  std::string_view text = in_.text_since(begin);
  while (!text.empty() && padding_.has(text.back())) text.remove_suffix(1);
  return Token::in_source(begin, begin + text.size());
}

}  // namespace treepack
