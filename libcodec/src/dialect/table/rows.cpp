#include "dialect/table/rows.h"

namespace treepack {

RowReader::RowReader(Scanner& in, char separator)
    : in_(in),
      separator_(separator),
      padding_(separator == '\t' ? " " : " \t"),
      in_cell_(~(kLineEnds | ByteSet({&separator, 1}))) {}

bool RowReader::next() {
  if (in_.at_end()) return false;
  begin_ = in_.position();
  cells_.clear();
  width_ = 0;
  do {
    cells_.push_back(read_cell());
    if (cells_.back().size > 0) width_ = cells_.size();
  } while (in_.take(separator_));
  in_.take_line_end();
  return true;
}

bool RowReader::is_filler() const {
  const std::string_view first = in_.text(cells_[0]);
  return width_ == 0 ||
         (cells_.size() == 1 && (first.starts_with('#') || first.starts_with("```")));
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
  if (!in_cell_.has(in_.skip(padding_))) return quoted;
  if (is_tsv || kInLine.has_all(in_.text(quoted))) return std::nullopt;
  throw SyntaxFault(begin, "this quote is not closed at the end of a cell");
}

Token RowReader::read_cell() {
  const int first = in_.skip(padding_);
  const std::size_t begin = in_.position();
  if (first == '"') {
    if (const std::optional<Token> quoted = read_quoted_cell()) return *quoted;
    in_.seek(begin);
  }
  in_.skip(in_cell_);
  std::string_view text = in_.text_since(begin);
  while (!text.empty() && padding_.has(text.back())) text.remove_suffix(1);
  return Token::in_source(begin, begin + text.size());
}

}  // namespace treepack
