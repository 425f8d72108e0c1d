// Newick files: trees, and the lines that writers put between them.
#include <algorithm>
#include <utility>

#include "read/newick/newick_lines.h"
#include "read/newick/newick_tree.h"
#include "read/readers.h"

namespace treepack {
namespace {

// Passes lines that start with `//` or `#`, and lines that only count trees or taxa.
void skip_filler_lines(Scanner& in) {
  static constexpr ByteSet kInCount = kDigits | kSpaces;
  while (true) {
    in.skip_byte_order_mark();
    const std::size_t begin = in.position();
    const int first = in.skip(kBlanks);
    bool is_filler = in.take_word("//");
    if (first == '#' || kDigits.has(first)) {
      in.skip(first == '#' ? kInLine : kInCount);
      // Either could also be the label of a tree's only node.
      const bool is_tree = first == '#' && in.text_since(begin).ends_with(';') &&
                           in.text_since(begin).find(' ') == std::string_view::npos;
      const std::size_t end = in.position();
      is_filler = !is_tree && kLineEnds.has(in.peek()) && in.skip(kBlanks) != ';';
      in.seek(end);
    }
    if (!is_filler) return in.seek(begin);
    in.skip(kInLine);
    in.skip_to_next_text();
  }
}

// Whether more than blanks and whole comments is left.
bool has_tree(Scanner& in) {
  bool found = true;
  in.look_ahead([&] { found = skip_blanks_and_comments(in) != kEndOfText; });
  return found;
}

void skip_to_next_tree(Scanner& in) {
  static constexpr ByteSet kInTree = ~ByteSet(";\r\n");
  while (in.skip(kInTree) != kEndOfText) {
    const bool ended = in.take(';');
    if (!ended) in.take_line_end();
    const int next = ended ? in.skip(kBlanks) : in.peek();
    if (next == '(' || next == '[') return;
  }
}

class NewickReader {
 public:
  explicit NewickReader(Scanner& in) : in_(in) {}

  void read() {
    in_.draft().separable = true;
    skip_filler_lines(in_);
    while (out_.follows_damage() ? !in_.at_end() : has_tree(in_)) out_.take_tree();
    out_.finish();
  }

 private:
  void read_tree() {
    trees_.read_tree();
    skip_filler_lines(in_);
  }

  Scanner& in_;
  Recording out_{in_,
                 {[this] { trees_.add_fields(); }, [this] { read_tree(); },
                  [this] { skip_to_next_tree(in_); }}};
  NewickTreeReader trees_{in_, out_};
};

// Trees that follow other text on their lines. All of a line is in its tree's text, so that a
// selection of trees gives whole lines.
class TreeListReader {
 public:
  explicit TreeListReader(Scanner& in) : in_(in) {}

  void read(std::size_t first_line) {
    in_.draft().separable = true;
    skip_header(first_line);
    while (!in_.at_end()) out_.take_tree();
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

  void add_fields() {
    name_ = out_.keys().reserve({"name", Scope::tree, Reading::label});
    trees_.add_fields();
  }

  void read_tree() {
    const std::optional<std::size_t> tree = find_tree_in_line(in_);
    if (!tree) in_.fail_expecting("a line with a tree");
    record_name(*tree);
    in_.seek(*tree);
    trees_.read_tree();
    if (!kLineEnds.has(in_.text_since(0).back())) {
      const std::optional<std::size_t> next = find_tree_in_line(in_);
      if (next && is_whole_tree(in_, *next)) return in_.seek(*next);
      note_if_cells(in_.take_all(kInLine));
      in_.skip_line();
    }
    skip_lines_without_trees();
  }

  // Only the first cell of a line has a column.
  void note_if_cells(std::string_view text) {
    static constexpr ByteSet kBetweenCells = kBlanks | ByteSet(",:=\"");
    if (!kBetweenCells.has_all(text)) in_.note_unread_text();
  }

  // The name is the first cell, without the quotes or the punctuation around it.
  void record_name(std::size_t tree) {
    constexpr std::string_view kAround = " ,:=\"";
    std::string_view cell = in_.text(in_.position(), tree);
    const bool has_commas = cell.ends_with(',') || cell.ends_with(",\"");
    const std::size_t size = std::min(cell.find_first_of(has_commas ? "\t," : "\t"), cell.size());
    note_if_cells(cell.substr(size));
    cell = cell.substr(0, size);
    const std::size_t begin = cell.find_first_not_of(kAround);
    if (begin == std::string_view::npos) return;
    out_.value(name_, Token::in_source(in_.position() + begin,
                                       in_.position() + cell.find_last_not_of(kAround) + 1));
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
  NewickTreeReader trees_{in_, out_};
  FieldId name_ = kNoField;
  bool warned_of_lines_ = false;
};

}  // namespace

void read_newick(Scanner& in) {
  if (const std::optional<std::size_t> first_line = find_tree_list(in)) {
    return TreeListReader(in).read(*first_line);
  }
  NewickReader(in).read();
}

}  // namespace treepack
