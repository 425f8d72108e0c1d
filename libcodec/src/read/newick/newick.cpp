// Newick files: trees, and the lines that writers put between them.
#include "read/newick/newick_lines.h"
#include "read/newick/newick_tree.h"
#include "read/newick/tree_list.h"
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
    read_weight();
    skip_filler_lines(in_);
  }

  // A number or a fraction that is alone after the semicolon, on its line.
  void read_weight() {
    const std::size_t begin = in_.position();
    if (kLineEnds.has(in_.byte_at(begin - 1)) || !in_.take_number()) return;
    const bool is_whole = !in_.take('/') || in_.take_number();
    const Token weight = Token::in_source(begin, in_.position());
    if (!is_whole || kInLine.has(in_.skip(kSpaces))) return in_.seek(begin);
    // The semicolon of a lone node may be on a later line.
    if (in_.skip(kBlanks) == ';') return in_.seek(begin);
    FieldKeys& keys = out_.keys();
    out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfTree, "W")), Reading::guess, weight);
    in_.seek(std::size_t{weight.begin} + weight.size);
    in_.skip_to_next_text();
  }

  Scanner& in_;
  Recording out_{in_,
                 {[this] { trees_.add_fields(); }, [this] { read_tree(); },
                  [this] { skip_to_next_tree(in_); }}};
  NewickTreeReader trees_{in_, out_, NewickTreeReader::Setting::newick};
};

}  // namespace

void read_newick(Scanner& in) {
  if (const std::optional<std::size_t> first_line = find_tree_list(in)) {
    return read_tree_list(in, *first_line);
  }
  NewickReader(in).read();
}

}  // namespace treepack
