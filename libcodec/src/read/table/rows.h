// Splits the lines of a CSV or TSV table into cells.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "read/scanner.h"

namespace treepack {

// A cell is a token without its quotes or the spaces around it.
inline bool is_quoted(const Token& cell) { return cell.escape != Escape::none; }

struct Separator {
  char byte = ',';
  // A tab that a bar and another tab follow, as in taxonomy dumps. These have no quoting.
  bool is_barred = false;
};

class RowReader {
 public:
  // Without the number of `columns`, as before the header is found, this gives no warnings.
  RowReader(Scanner& in, Separator separator, std::size_t columns = 0);

  // Reads a line, or more where quotes hold line ends. False at the end of the text.
  bool next();
  const std::vector<Token>& cells() const { return cells_; }
  // Through the last cell that is not empty.
  std::size_t width() const { return width_; }
  std::size_t begin() const { return begin_; }
  // Empty, a remark that starts with `#`, a Markdown fence, a rule of dashes, or a count of rows.
  bool is_filler() const;

 private:
  bool is_rule() const;
  bool take_separator();
  Token read_cell();
  std::optional<Token> read_quoted_cell();
  bool is_stray_pair(const Token& quoted);
  bool spans_whole_rows(const Token& quoted);
  std::size_t take_line_counting_cells();

  Scanner& in_;
  char separator_;
  bool is_barred_;
  std::size_t columns_;
  ByteSet padding_;
  ByteSet in_cell_;
  std::vector<Token> cells_;
  std::size_t width_ = 0;
  std::size_t begin_ = 0;
  // Of the row's first line, with its quotes ignored. The count is 0 until it is needed.
  std::size_t first_line_cells_ = 0;
  std::size_t first_line_end_ = 0;
  bool has_no_more_quotes_ = false;
  bool warned_of_quotes_ = false;
};

}  // namespace treepack
