#include "read/newick/newick_tree.h"

#include <utility>

#include "read/newick/newick_label.h"
#include "spelling/number_text.h"

namespace treepack {

void NewickTreeReader::add_fields() {
  FieldKeys& keys = out_.keys();
  fields_.leaf_label = keys.reserve({"label", Scope::node, Reading::text});
  fields_.inner_label = keys.reserve({"label", Scope::node, Reading::label});
  fields_.length = keys.reserve({"length"});
  BlockDraft& draft = in_.draft();
  comma_length_ = draft.add_field({.name = "length", .decimal_comma = true});
  fields_.taxon = draft.add_field({.name = "taxon", .reading = Reading::label, .hidden = true});
  fields_.quoted = draft.add_field({.name = "quoted", .hidden = true});
  colon_fields_ = draft.add_field({.name = std::string(kColonFieldsNote), .hidden = true});
  marks_before_colon_ =
      draft.add_field({.name = std::string(kMarksBeforeColonNote), .hidden = true});
  comments_.begin_block();
  plain_.begin_block();
}

int NewickTreeReader::read_tree_comments() {
  while (in_.skip(kBlanks) == '[') comments_.read(FieldKeys::kOfTree);
  return in_.peek();
}

void NewickTreeReader::read_tree() {
  if (read_tree_comments() == kEndOfText) in_.fail_expecting("a tree");
  first_break_.reset();
  read_ending(read_nodes());
  if (first_break_ && !std::exchange(warned_of_breaks_, true)) {
    in_.warn(*first_break_,
             "lines that break inside a label or a length, as this does, were joined");
  }
}

// Returns where the root ends.
std::size_t NewickTreeReader::read_nodes() {
  depth_ = 0;
  root_begin_ = in_.position();
  bool is_leaf = true;
  while (true) {
    if (!is_leaf || open_nodes() == Opened::leaf) {
      leaf_name_ = nullptr;
      const std::size_t end = read_values(is_leaf);
      if (leaf_name_ != nullptr) comments_.record_kept(leaf_name_->annotations);
      out_.end_node(end);
      if (depth_ == 0) return end;
    }
    is_leaf = in_.take(',');
    if (is_leaf) continue;
    if (!in_.take(')')) fail_after_node();
    --depth_;
  }
}

// Opens nodes down to a leaf, or to a subtree that can be read at one go.
NewickTreeReader::Opened NewickTreeReader::open_nodes() {
  while (true) {
    int next = in_.skip(kBlanks);
    if (read_plain_subtree()) return Opened::whole_subtree;
    out_.begin_node(in_.position());
    for (; next == '[' && !starts_bracketed_label(in_); next = in_.skip(kBlanks)) {
      comments_.read(FieldKeys::kOfNode);
    }
    if (next != '(') return Opened::leaf;
    in_.advance();
    ++depth_;
  }
}

// A root has rules of its own, and so have jplace's labels and text with decimal commas.
bool NewickTreeReader::read_plain_subtree() {
  return depth_ > 0 && setting_ != Setting::jplace && has_decimal_commas_ != true &&
         plain_.read(!has_decimal_commas_.has_value());
}

// Reads a node's label, lengths and comments, and returns where the last of them ends.
std::size_t NewickTreeReader::read_values(bool is_leaf) {
  bool takes_label = true;
  bool takes_length = false;
  bool is_on_root_line = depth_ == 0;
  Tail tail;
  std::size_t end = 0;
  while (true) {
    end = in_.position();
    const int next = in_.skip(kBlanks);
    if (is_on_root_line && !kSpaces.has_all(in_.text_since(end))) {
      is_on_root_line = false;
      if (starts_next_tree(end)) break;
    }
    if (next == ':') {
      in_.advance();
      ++tail.colons;
      takes_label = false;
      takes_length = true;
    } else if (setting_ == Setting::jplace && read_edge_number()) {
      takes_label = false;
    } else if (next == '[' && !(is_leaf && takes_label && starts_bracketed_label(in_))) {
      comments_.read(FieldKeys::kOfNode);
    } else if (takes_label && (kInLabel.has(next) || next == '[')) {
      // On the line after the root, a word is likelier to follow a missing semicolon.
      if (depth_ == 0 && !kSpaces.has_all(in_.text_since(end))) break;
      read_label(is_leaf);
      takes_label = false;
    } else if (kMarks.has(next)) {
      read_mark(tail);
    } else if (takes_length && kInLabel.has(next)) {
      read_length(tail);
      takes_length = false;
    } else {
      break;
    }
  }
  if (tail.colon_fields != 0) note(colon_fields_, tail.colon_fields);
  return end;
}

// Whether a line has ended since a root with children, and another tree comes next.
bool NewickTreeReader::starts_next_tree(std::size_t root_end) {
  if (setting_ != Setting::newick || out_.follows_damage()) return false;
  if (in_.byte_at(root_begin_) != '(' || kSpaces.has_all(in_.text_since(root_end))) return false;
  bool found = false;
  in_.look_ahead([&] { found = skip_blanks_and_comments(in_) == '('; });
  return found;
}

void NewickTreeReader::read_label(bool is_leaf) {
  static constexpr ByteSet kAfterSupport(":;");
  const int first = in_.peek();
  const bool is_quoted = first == '\'' || first == '"';
  Token token = is_quoted ? in_.take_quoted() : take_bare_label(in_, is_leaf);
  if (!is_quoted && token.size == 0) return;
  if (!is_leaf && has_decimal_commas_ == true && !is_quoted && kDigits.has_all(in_.text(token)) &&
      take_comma_fraction(in_, kAfterSupport)) {
    token = Token::in_source(token.begin, in_.position());
  }
  const bool keeps_underscore = quotes_underscore(in_, token);
  if (setting_ == Setting::jplace && in_.text(token).find('\\') != std::string_view::npos)
    token.escape = Escape::json;
  if (!is_quoted && kLineEnds.has(in_.peek()) && take_break()) {
    std::string joined(in_.text(token));
    do {
      const Token piece = take_bare_label(in_, true);
      joined += in_.text(piece);
    } while (take_break());
    token = in_.draft().stash(joined);
    if (is_leaf && translate_) leaf_name_ = translate_(joined);
  } else if (is_leaf && translate_) {
    leaf_name_ = translate_(in_.text(token));
  }
  if (leaf_name_ != nullptr) record(fields_.leaf_label, leaf_name_->label);
  record(leaf_name_ != nullptr ? fields_.taxon
         : is_leaf             ? fields_.leaf_label
                               : fields_.inner_label,
         token);
  if (leaf_name_ != nullptr ? leaf_name_->quotes_underscore : keeps_underscore)
    note(fields_.quoted, 1);
}

// After the root, a word on the next line is more of this one only in a text that is wrapped.
bool NewickTreeReader::take_break() {
  const std::size_t at = in_.position();
  if ((depth_ == 0 && !first_break_ && !warned_of_breaks_) || !take_break_in_word(in_))
    return false;
  if (!first_break_) first_break_ = at;
  return true;
}

void NewickTreeReader::read_length(Tail& tail) {
  static constexpr ByteSet kMayGoOn = kInPlainLabel | kLineEnds;
  const std::size_t begin = in_.position();
  const bool is_plain = in_.take_number() && !kMayGoOn.has(in_.peek());
  if (is_plain && tail.colons == 1 && has_decimal_commas_ != false && take_fraction(begin)) {
    return out_.value(comma_length_, Token::in_source(begin, in_.position()));
  }
  const Token token = is_plain ? Token::in_source(begin, in_.position()) : take_odd_length(begin);
  if (tail.colons == 1) return record(fields_.length, token);
  record_colon_field(token, tail);
}

// One that ends its line, or goes on in the next, or is a word for "none".
Token NewickTreeReader::take_odd_length(std::size_t begin) {
  const std::optional<std::size_t> earlier_break = first_break_;
  in_.seek(begin);
  std::string joined(in_.take_all(kInPlainLabel));
  const std::size_t first_size = joined.size();
  while (take_break()) joined += in_.take_all(kInPlainLabel);
  if (joined.size() > first_size && scan_number(joined, '.')) return in_.draft().stash(joined);
  first_break_ = earlier_break;
  in_.seek(begin);
  if (!in_.take_number() || kInPlainLabel.has(in_.peek())) {
    in_.seek(begin);
    if (!is_any_word(in_.take_all(kInLabel), {"na", "none", "null", "?"})) {
      in_.seek(begin);
      in_.fail_expecting("a branch length after ':'");
    }
  }
  return Token::in_source(begin, in_.position());
}

// Passes what follows a decimal comma, in a text that has them. The first likely one decides that.
bool NewickTreeReader::take_fraction(std::size_t begin) {
  static constexpr ByteSet kInWhole = kDigits | ByteSet("-");
  const std::size_t comma = in_.position();
  if (!kDigits.has(in_.byte_at(comma + 1)) || !kInWhole.has_all(in_.text_since(begin)))
    return false;
  if (!take_comma_fraction(in_, kAfterLength)) return false;
  if (!has_decimal_commas_) {
    has_decimal_commas_ = has_decimal_commas(in_, root_begin_);
    if (*has_decimal_commas_) {
      in_.warn(comma,
               "lengths such as " + quoted_excerpt(in_.text_since(begin)) +
                   " are taken to have a decimal comma; if a leaf follows it, put a space there");
    }
  }
  if (!*has_decimal_commas_) in_.seek(comma);
  return *has_decimal_commas_;
}

// The source of a stashed token stays in the template.
void NewickTreeReader::record(FieldId field, const Token& token) {
  if (token.origin == Token::Origin::source) return out_.value(field, token);
  in_.draft().add_token(field, out_.recorder().open_row(), token);
}

// An empty field uses up its name too, so that a column has one meaning.
void NewickTreeReader::record_colon_field(const Token& token, Tail& tail) {
  FieldKeys& keys = out_.keys();
  const FieldKeys::Key length = keys.member(FieldKeys::kOfNode, "length");
  FieldKeys::Key key = length;
  for (; tail.claimed_colons < tail.colons; ++tail.claimed_colons) {
    key = keys.claim(length);
    comments_.note_not_renamed(key);
    const std::int64_t number = parse_integer(keys.name(key).substr(sizeof "length")).value_or(0);
    if (number <= kLastColonField) tail.colon_fields |= std::int64_t{1} << number;
  }
  if (token.origin == Token::Origin::source) return out_.keyed_value(key, Reading::guess, token);
  const FieldId field = keys.field(key, Reading::guess);
  if (field == kNoField) return in_.note_unread_text();
  record(field, token);
}

bool NewickTreeReader::read_edge_number() {
  const std::size_t begin = in_.position();
  if (!in_.take('{') && !in_.take('[')) return false;
  if (in_.take_all(kDigits).empty() || (!in_.take('}') && !in_.take(']'))) {
    in_.seek(begin);
    return false;
  }
  FieldKeys& keys = out_.keys();
  out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfNode, "edge_num")), Reading::guess,
                   Token::in_source(begin + 1, in_.position() - 1));
  return true;
}

void NewickTreeReader::read_mark(Tail& tail) {
  static constexpr ByteSet kInBraces = ~ByteSet("}();");
  const std::size_t begin = in_.position();
  if (in_.peek() == '{') {
    if (in_.skip(kInBraces) != '}') in_.fail_expecting("'}'");
    in_.advance();
  } else {
    in_.skip(kInLabel);
  }
  if (tail.colons > 0 && !std::exchange(tail.has_mark_after_colon, true)) {
    note(marks_before_colon_, tail.marks);
  }
  ++tail.marks;
  FieldKeys& keys = out_.keys();
  out_.keyed_value(keys.claim(keys.member(FieldKeys::kOfNode, "mark")), Reading::text,
                   Token::in_source(begin, in_.position()));
}

void NewickTreeReader::note(FieldId field, std::int64_t value) {
  in_.draft().add_token(field, out_.recorder().open_row(), Token::of_integer(value));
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

void NewickTreeReader::read_ending(std::size_t root_end) {
  const bool is_last = in_.at_end() && !out_.follows_damage();
  if (is_last || starts_next_tree(root_end)) {
    if (!std::exchange(warned_of_semicolons_, true)) {
      in_.warn(root_end, is_last ? "the last tree has no semicolon"
                                 : "trees with no semicolon, such as this, end with their lines");
    }
    in_.seek(root_end);
    return in_.skip_to_next_text();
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
