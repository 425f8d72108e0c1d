// Newick files: trees, and the lines that writers put between them.
#include "dialect/newick_tree.h"
#include "dialect/readers.h"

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

}  // namespace

void read_newick(Scanner& in) { NewickReader(in).read(); }

}  // namespace treepack
