#include "read/newick/newick_tree.h"

#include "spelling/number_text.h"

namespace treepack {
namespace {

constexpr ByteSet kInLabel = ~(kBlanks | ByteSet("()[]:,;"));
// What starts the marks of PAML, HyPhy, simmap and jplace.
constexpr std::string_view kMarkOpeners = "#$@{";
constexpr ByteSet kMarks(kMarkOpeners);
constexpr ByteSet kInPlainLabel = ~(~kInLabel | kMarks);

// Takes the marks off the end of a bare label. A number needs a blank before its sign, since names
// such as lane_1#23 are common, and a leaf is never left without a name.
std::string_view without_marks(std::string_view label, bool is_leaf) {
  while (true) {
    const std::size_t at = label.find_last_of(kMarkOpeners);
    if (at == std::string_view::npos || (at == 0 && is_leaf)) return label;
    const std::string_view rest = label.substr(at + 1);
    const bool is_mark = label[at] == '{'
                             ? rest.size() > 1 && rest.find('}') == rest.size() - 1
                             : (at == 0 || kSpaces.has(label[at - 1])) && scan_number(rest, '.');
    if (!is_mark) return label;
    label = label.substr(0, at);
    while (!label.empty() && kSpaces.has(label.back())) label.remove_suffix(1);
  }
}

// The token is empty if there are only marks.
Token take_bare_label(Scanner& in, bool is_leaf) {
  static constexpr ByteSet kMayGoOn = kMarks | kSpaces;
  const std::size_t begin = in.position();
  if (kMayGoOn.has(in.skip(kInPlainLabel))) {
    in.seek(begin);
    const Token words = in.take_words(kInLabel);
    in.seek(begin + without_marks(in.text(words), is_leaf).size());
  }
  return Token::in_source(begin, in.position());
}

}  // namespace

bool quotes_underscore(const Scanner& in, const Token& label) {
  return label.escape != Escape::none && in.text(label).find('_') != std::string_view::npos;
}

void NewickTreeReader::add_fields() {
  FieldKeys& keys = out_.keys();
  leaf_label_ = keys.reserve({"label", Scope::node, Reading::text});
  inner_label_ = keys.reserve({"label", Scope::node, Reading::label});
  length_ = keys.reserve({"length"});
  taxon_ = in_.draft().add_field({.name = "taxon", .reading = Reading::label, .hidden = true});
  quoted_ = in_.draft().add_field({.name = "quoted", .hidden = true});
  comments_.begin_block();
}

int NewickTreeReader::read_tree_comments() {
  while (in_.skip(kBlanks) == '[') comments_.read(FieldKeys::kOfTree);
  return in_.peek();
}

void NewickTreeReader::read_tree() {
  if (read_tree_comments() == kEndOfText) in_.fail_expecting("a tree");
  read_nodes();
  read_ending();
}

void NewickTreeReader::read_nodes() {
  depth_ = 0;
  open_nodes();
  bool is_leaf = true;
  while (true) {
    out_.end_node(read_values(is_leaf));
    if (depth_ == 0) return;
    is_leaf = in_.take(',');
    if (is_leaf) {
      open_nodes();
    } else if (in_.take(')')) {
      --depth_;
    } else {
      fail_after_node();
    }
  }
}

// Opens nodes down to a leaf.
void NewickTreeReader::open_nodes() {
  while (true) {
    int next = in_.skip(kBlanks);
    out_.begin_node(in_.position());
    for (; next == '['; next = in_.skip(kBlanks)) comments_.read(FieldKeys::kOfNode);
    if (next != '(') return;
    in_.advance();
    ++depth_;
  }
}

// Reads a node's label, lengths and comments, and returns where the last of them ends.
std::size_t NewickTreeReader::read_values(bool is_leaf) {
  bool takes_label = true;
  bool takes_length = false;
  std::size_t colons = 0;
  while (true) {
    const std::size_t end = in_.position();
    const int next = in_.skip(kBlanks);
    if (next == ':') {
      in_.advance();
      ++colons;
      takes_label = false;
      takes_length = true;
    } else if (next == '[') {
      comments_.read(FieldKeys::kOfNode);
    } else if (takes_label && kInLabel.has(next)) {
      // On the line after the root, a word is likelier to follow a missing semicolon.
      if (depth_ == 0 && !kSpaces.has_all(in_.text_since(end))) return end;
      read_label(is_leaf);
      takes_label = false;
    } else if (kMarks.has(next)) {
      read_mark();
    } else if (takes_length && kInLabel.has(next)) {
      read_length(colons == 1);
      takes_length = false;
    } else {
      return end;
    }
  }
}

void NewickTreeReader::read_label(bool is_leaf) {
  const int first = in_.peek();
  const bool is_quoted = first == '\'' || first == '"';
  const Token token = is_quoted ? in_.take_quoted() : take_bare_label(in_, is_leaf);
  if (!is_quoted && token.size == 0) return;
  const std::uint32_t row = out_.recorder().open_row();
  const Name* const name = is_leaf && translate_ ? translate_(token) : nullptr;
  if (name != nullptr) in_.draft().add_token(leaf_label_, row, name->stashed);
  out_.value(name != nullptr ? taxon_ : is_leaf ? leaf_label_ : inner_label_, token);
  if (name != nullptr ? name->quotes_underscore : quotes_underscore(in_, token)) {
    in_.draft().add_token(quoted_, row, Token::of_integer(1));
  }
}

void NewickTreeReader::read_length(bool is_first) {
  const std::size_t begin = in_.position();
  if (!in_.take_number() || (kInLabel.has(in_.peek()) && !kMarks.has(in_.peek()))) {
    in_.seek(begin);
    if (!is_any_word(in_.take_all(kInLabel), {"na", "none", "null", "?"})) {
      in_.seek(begin);
      in_.fail_expecting("a branch length after ':'");
    }
  }
  const Token token = Token::in_source(begin, in_.position());
  if (is_first) return out_.value(length_, token);
  FieldKeys& keys = out_.keys();
  const FieldKeys::Key key = keys.claim(keys.member(FieldKeys::kOfNode, "length"));
  comments_.note_not_renamed(key);
  out_.keyed_value(key, Reading::guess, token);
}

void NewickTreeReader::read_mark() {
  static constexpr ByteSet kInBraces = ~ByteSet("}();");
  const std::size_t begin = in_.position();
  if (in_.peek() == '{') {
    if (in_.skip(kInBraces) != '}') in_.fail_expecting("'}'");
    in_.advance();
  } else {
    in_.skip(kInLabel);
  }
  FieldKeys& keys = out_.keys();
  out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfNode, "mark")), Reading::text,
                   Token::in_source(begin, in_.position()));
}

void NewickTreeReader::fail_after_node() {
  const int next = in_.peek();
  if (next == kEndOfText) out_.fail_unclosed(depth_);
  if (next == ';') {
    throw SyntaxFault(in_.position(), "the tree ends with " + counted(depth_, "bracket") + " open");
  }
  if (next == '(') throw SyntaxFault(in_.position(), "missing comma before '('");
  in_.fail_expecting("',' or ')'");
}

void NewickTreeReader::read_ending() {
  if (in_.at_end() && !out_.follows_damage()) {
    const std::size_t last = in_.text_since(0).find_last_not_of(" \t\r\n");
    return in_.warn(last + 1, "the last tree has no semicolon");
  }
  if (in_.peek() == ')') throw SyntaxFault(in_.position(), "this ')' closes no bracket");
  if (!in_.take(';')) in_.fail_expecting("';' at the end of the tree");
  // A comment that ends this line is about this tree; any other is about the next.
  const std::size_t end = in_.position();
  while (in_.skip(kSpaces) == '[') skip_comment(in_);
  const bool ends_line = !kInLine.has(in_.peek());
  in_.seek(end);
  while (ends_line && in_.skip(kSpaces) == '[') comments_.read(FieldKeys::kOfTree);
  in_.skip_to_next_text();
}

}  // namespace treepack
