#include "read/newick/tree_list.h"

#include <algorithm>
#include <utility>

#include "read/newick/newick_lines.h"
#include "read/newick/newick_tree.h"

namespace treepack {
namespace {

constexpr ByteSet kAroundTree = kBlanks | ByteSet(",:=\"");

// Without the spaces or the quotes around them.
std::vector<Token> cells_between(const Scanner& in, std::size_t begin, std::size_t end,
                                 char separator) {
  const std::string_view text = in.text(0, end);
  std::vector<Token> cells;
  while (true) {
    begin = std::min(text.find_first_not_of(' ', begin), end);
    std::size_t closer = begin < end && text[begin] == '"' ? text.find('"', begin + 1) : text.npos;
    while (closer < end - 1 && text[closer + 1] == '"') closer = text.find('"', closer + 2);
    const std::size_t next = std::min(text.find(separator, closer < end ? closer : begin), end);
    std::size_t last = next;
    while (last > begin && text[last - 1] == ' ') --last;
    const bool is_quoted = closer < end && closer + 1 == last;
    cells.push_back(is_quoted ? Token::in_source(begin + 1, closer, Escape::doubled_quote)
                              : Token::in_source(begin, last));
    if (next == end) return cells;
    begin = next + 1;
  }
}

// All of a line is in its tree's text, so that a selection of trees gives whole lines.
class TreeListReader {
 public:
  explicit TreeListReader(Scanner& in) : in_(in) {}

  void read(std::size_t first_line) {
    in_.draft().separable = true;
    skip_header(first_line);
    take_column_names(first_line);
    while (!in_.at_end()) {
      out_.take_tree();
      starts_line_ = in_.position() == 0 || kLineEnds.has(in_.byte_at(in_.position() - 1));
    }
    out_.finish();
  }

 private:
  // One line of column names needs no warning; more, or a bracket, may be a damaged tree.
  void skip_header(std::size_t end) {
    skip_remark_lines(in_);
    const std::size_t begin = in_.position();
    if (begin == end) return;
    const bool has_bracket = in_.take_all(kInLine).find('(') != std::string_view::npos;
    skip_remark_lines(in_);
    if (has_bracket || in_.position() < end) {
      if (has_bracket) in_.note_unread_text();
      in_.warn(begin, "the lines above the first tree are taken for a title");
    }
    in_.seek(end);
  }

  // They are on the last line above the first tree. That may be a remark, if it has tabs.
  void take_column_names(std::size_t end) {
    const std::string_view above = in_.text(0, end);
    const std::size_t last = above.find_last_not_of(" \t\r\n");
    if (last == std::string_view::npos) return;
    const std::size_t begin = above.find_last_of("\r\n", last) + 1;
    const std::string_view line = above.substr(begin, last + 1 - begin);
    const bool has_tabs = line.find('\t') != std::string_view::npos;
    if (!has_tabs && (line.starts_with('#') || line.starts_with("//"))) return;
    header_separator_ = has_tabs ? '\t' : ',';
    for (const Token& cell : cells_between(in_, begin, last + 1, header_separator_)) {
      header_.push_back(unescape(in_.text(cell), cell.escape));
    }
  }

  void add_fields() {
    name_ = out_.keys().reserve({"name", Scope::tree, Reading::label});
    trees_.add_fields();
  }

  void read_tree() {
    const std::optional<std::size_t> tree = find_tree_in_line(in_);
    if (!tree) in_.fail_expecting("a line with a tree");
    const std::string_view before = in_.text(in_.position(), *tree);
    const bool has_commas = before.find('\t') == std::string_view::npos &&
                            (before.ends_with(',') || before.ends_with(",\""));
    separator_ = has_commas ? ',' : '\t';
    const std::vector<Token> cells = cells_between(in_, in_.position(), *tree, separator_);
    record_name(cells[0]);
    for (std::size_t column = 1; column + 1 < cells.size(); ++column)
      record_cell(column, cells[column]);
    if (cells.size() > 1) note_if_text(cells.back());
    in_.seek(*tree);
    trees_.read_tree();
    if (!kLineEnds.has(in_.text_since(0).back())) {
      const std::optional<std::size_t> next = find_tree_in_line(in_);
      const bool has_next = next && is_whole_tree(in_, *next);
      // Reading the tree has passed the blanks after it, and tabs may be among them.
      const std::size_t begin = in_.text_since(0).find_last_not_of(" \t") + 1;
      if (has_next) {
        in_.seek(*next);
      } else {
        in_.skip(kInLine);
      }
      record_later_cells(cells.size() - 1, begin);
      if (has_next) return;
      in_.skip_line();
    }
    skip_lines_without_trees();
  }

  // From `begin`, which is in the tree's own column, to the scanner's position.
  void record_later_cells(std::size_t column, std::size_t begin) {
    if (in_.byte_at(begin) == '"') ++begin;
    const std::vector<Token> cells =
        cells_between(in_, begin, std::max(begin, in_.position()), separator_);
    note_if_text(cells[0]);
    for (std::size_t at = 1; at < cells.size(); ++at) {
      // A later tree of a line does not know its column.
      starts_line_ ? record_cell(column + at, cells[at]) : note_if_text(cells[at]);
    }
  }

  void note_if_text(const Token& cell) {
    if (!kAroundTree.has_all(in_.text(cell))) in_.note_unread_text();
  }

  void record_cell(std::size_t column, const Token& cell) {
    if (cell.size == 0 || in_.text(cell) == "\"") return;
    const bool has_name =
        separator_ == header_separator_ && column < header_.size() && !header_[column].empty();
    FieldKeys& keys = out_.keys();
    const FieldKeys::Key key = keys.member(
        FieldKeys::kOfTree, has_name ? header_[column] : "column_" + std::to_string(column + 1));
    out_.keyed_value(keys.claim(key), Reading::guess, cell);
  }

  // The name is the first cell, without the punctuation around it.
  void record_name(const Token& cell) {
    constexpr std::string_view kAround = " ,:=\"";
    if (cell.escape != Escape::none && cell.size > 0) return out_.value(name_, cell);
    const std::string_view text = in_.text(cell);
    const std::size_t begin = text.find_first_not_of(kAround);
    if (begin == std::string_view::npos) return;
    out_.value(name_, Token::in_source(cell.begin + begin,
                                       cell.begin + text.find_last_not_of(kAround) + 1));
  }

  void skip_lines_without_trees() {
    for (skip_remark_lines(in_); !in_.at_end() && !find_tree_in_line(in_); skip_remark_lines(in_)) {
      in_.note_unread_text();
      if (!std::exchange(warned_of_lines_, true)) {
        in_.warn(in_.position(), "lines with no tree, such as this, are kept as plain text");
      }
      in_.skip_line();
    }
  }

  void skip_damage() {
    in_.skip_line();
    skip_lines_without_trees();
  }

  Scanner& in_;
  Recording out_{in_,
                 {[this] { add_fields(); }, [this] { read_tree(); }, [this] { skip_damage(); }}};
  NewickTreeReader trees_{in_, out_, NewickTreeReader::Setting::other_text};
  std::vector<std::string> header_;
  char header_separator_ = '\t';
  char separator_ = '\t';  // Of the line being read.
  bool starts_line_ = true;
  FieldId name_ = kNoField;
  bool warned_of_lines_ = false;
};

}  // namespace

void read_tree_list(Scanner& in, std::size_t first_line) { TreeListReader(in).read(first_line); }

}  // namespace treepack
