// Bracketed treebanks, (LABEL word) and (LABEL (child) (child)), and S-expressions.
#include "read/treebank/brackets.h"

#include <vector>

#include "read/bracketed_dialect.h"
#include "read/readers.h"
#include "read/recording.h"
#include "read/treebank/sexp_syntax.h"
#include "read/treebank/word_places.h"

namespace treepack {
namespace {

constexpr ByteSet kInWord = ~(kBlanks | ByteSet("()"));
constexpr ByteSet kBrackets("()");

// A word may end in a backslash, so that `\)` closes a bracket after all. That reading is taken if
// only it closes the tree before a bracket at the start of a line opens the next one.
bool backslashes_escape(Scanner& in, std::size_t from, std::size_t depth) {
  constexpr std::size_t kReach = std::size_t{64} << 10;
  auto open_with_escapes = static_cast<std::int64_t>(depth);
  std::int64_t open_without = open_with_escapes;
  for (std::size_t at = from; at < from + kReach && open_with_escapes > 0; ++at) {
    const int byte = in.byte_at(at);
    const int before = in.byte_at(at - 1);
    if (byte == kEndOfText || (byte == '(' && kLineEnds.has(before))) return open_without != 0;
    if (!kBrackets.has(byte)) continue;
    const int step = byte == '(' ? 1 : -1;
    open_without += step;
    if (before != '\\') open_with_escapes += step;
  }
  return true;
}

// Passes a word if a bracket is the next thing after it.
std::optional<Token> take_tree_name(Scanner& in) {
  // Compact JSON would otherwise be one word, of any length.
  constexpr std::size_t kLongestName = 1024;
  if (kInWord.has_all(in.ahead(kLongestName))) return std::nullopt;
  const std::size_t begin = in.position();
  const Token name = Token::in_source(begin, begin + in.take_all(kInWord).size());
  if (name.size > 0 && kBlanks.has(in.peek()) && in.skip(kBlanks) == '(') return name;
  in.seek(begin);
  return std::nullopt;
}

class BracketReader {
 public:
  explicit BracketReader(Scanner& in) : in_(in), is_sexp_(in.draft().dialect == Dialect::sexp) {}

  void read() {
    in_.draft().separable = true;
    in_.look_ahead([&] {
      skip_comments();
      has_names_ = !is_sexp_ && take_tree_name(in_).has_value();
    });
    while (true) {
      bool is_over = false;
      in_.look_ahead([&] {
        skip_comments();
        is_over = in_.at_end();
      });
      if (is_over) break;
      out_.take_tree();
    }
    out_.finish();
  }

 private:
  struct Bracket {
    std::uint32_t words = 0;
    std::uint32_t children = 0;
  };

  void add_fields() {
    label_ = out_.keys().reserve({"label", Scope::node, Reading::text});
    word_ = out_.keys().member(FieldKeys::kOfNode, "word");
    out_.keys().field(word_, Reading::text);
    comment_ = out_.keys().reserve({"comment", Scope::tree, Reading::text});
    name_ = out_.keys().reserve({"name", Scope::tree, Reading::label});
    word_places_ =
        in_.draft().add_field({.name = std::string(kWordPlacesNote), .list = true, .hidden = true});
  }

  Token skip_comments() {
    if (!is_sexp_) return skip_treebank_comments(in_);
    in_.skip_byte_order_mark();
    in_.skip(kBlanks);
    const std::size_t begin = in_.position();
    skip_sexp_blanks(in_);
    return Token::in_source(begin,
                            begin + in_.text_since(begin).find_last_not_of(" \t\r\n\f\v") + 1);
  }

  int skip_blanks() { return is_sexp_ ? skip_sexp_blanks(in_) : in_.skip(kBlanks); }

  void read_tree() {
    static constexpr ByteSet kQuoting("'`#");
    const Token comment = skip_comments();
    if (comment.size > 0) out_.value(comment_, comment);
    if (const std::optional<Token> name = has_names_ ? take_tree_name(in_) : std::nullopt)
      out_.value(name_, *name);
    if (is_sexp_) in_.skip(kQuoting);
    if (in_.skip(kBlanks) == ')') throw SyntaxFault(in_.position(), "this ')' closes no bracket");
    if (in_.peek() != '(') in_.fail_expecting("'(' at the start of a tree");
    open_.clear();
    places_.clear();
    escapes_.reset();
    do {
      read_part();
    } while (!open_.empty());
    if (in_.skip(kSpaces) == ')') throw SyntaxFault(in_.position(), "this ')' closes no bracket");
    in_.skip_to_next_text();
  }

  void read_part() {
    const int next = skip_blanks();
    if (next == '(') {
      out_.begin_node(in_.position());
      in_.advance();
      if (!open_.empty()) ++open_.back().children;
      open_.emplace_back();
      if (kInWord.has(skip_blanks())) out_.value(label_, take_word());
    } else if (next == ')') {
      in_.advance();
      close_bracket();
    } else if (next == kEndOfText) {
      out_.fail_unclosed(open_.size());
    } else {
      read_words();
    }
  }

  void close_bracket() {
    const Bracket bracket = open_.back();
    open_.pop_back();
    for (std::uint32_t word = bracket.words; word > 0 && bracket.children > 0; --word) {
      in_.draft().add_token(word_places_, out_.recorder().open_row(),
                            Token::of_integer(places_[places_.size() - word]));
    }
    places_.resize(places_.size() - bracket.words);
    out_.end_node(in_.position());
  }

  // A bracket's `word` is a list unless it has one word and nothing after it.
  void read_words() {
    words_.clear();
    do {
      words_.push_back(take_word());
    } while (kInWord.has(skip_blanks()));
    Bracket& bracket = open_.back();
    const std::uint32_t earlier = bracket.words;
    bracket.words += static_cast<std::uint32_t>(words_.size());
    places_.insert(places_.end(), words_.size(), bracket.children);
    const bool has_no_more = earlier == 0 && in_.peek() == ')';
    if (has_no_more && words_.size() == 1) return out_.keyed_value(word_, Reading::text, words_[0]);
    if (has_no_more && out_.suits_list(words_))
      return out_.keyed_list(word_, Reading::text, words_);
    for (std::uint32_t place = earlier; const Token& word : words_) {
      out_.keyed_value(out_.keys().element(word_, place++), Reading::text, word);
    }
  }

  Token take_word() {
    if (is_sexp_) return take_sexp_word(in_);
    const std::size_t begin = in_.position();
    while (kBrackets.has(in_.skip(kInWord)) && in_.text_since(begin).ends_with('\\')) {
      if (!escapes_) escapes_ = backslashes_escape(in_, in_.position(), open_.size());
      if (!*escapes_) break;
      in_.advance();
    }
    return Token::in_source(begin, in_.position(), Escape::backslashed_bracket);
  }

  Scanner& in_;
  const bool is_sexp_;
  bool has_names_ = false;
  Recording out_{in_,
                 {[this] { add_fields(); }, [this] { read_tree(); },
                  [this] {
                    skip_to_line_starting(in_,
                                          has_names_ ? ~(kBlanks | ByteSet(")")) : ByteSet("("));
                  }}};
  FieldId label_ = kNoField;
  FieldId comment_ = kNoField;
  FieldKeys::Key word_ = 0;
  FieldId name_ = kNoField;
  FieldId word_places_ = kNoField;
  std::vector<Bracket> open_;
  std::vector<std::uint32_t> places_;  // Of the words of the open brackets.
  std::vector<Token> words_;
  std::optional<bool> escapes_;  // Decided for each tree that has a backslash before a bracket.
};

}  // namespace

Token skip_treebank_comments(Scanner& in) {
  static constexpr ByteSet kOpeners("#%<;");
  in.skip_byte_order_mark();
  in.skip(kBlanks);
  const std::size_t begin = in.position();
  std::size_t end = begin;
  while (true) {
    if (in.take_word("/*")) {
      while (in.skip(~ByteSet("*")) != kEndOfText && !in.take_word("*/")) in.advance();
    } else if (!kOpeners.has(in.peek()) && !in.take_word("*x*") && !in.take_word("//")) {
      return Token::in_source(begin, end);
    } else {
      in.skip(kInLine);
    }
    end = in.position();
    in.skip(kBlanks);
  }
}

// A name on a line of its own could be a title, so the second tree must then have one too.
bool starts_named_brackets(Scanner& in) {
  static constexpr ByteSet kInTree = ~kBrackets;
  skip_treebank_comments(in);
  const std::optional<Token> name = take_tree_name(in);
  if (!name || in.text(*name).find_first_of("{[,;") != std::string_view::npos) return false;
  const std::size_t tree = in.position();
  const bool shares_line = kInLine.has_all(in.text_since(name->begin));
  std::size_t depth = 0;
  do {
    if (in.skip(kInTree) == kEndOfText) return false;
    depth = in.peek() == '(' ? depth + 1 : depth - 1;
    in.advance();
  } while (depth > 0);
  if (kInLine.has(in.skip(kSpaces))) return false;
  skip_treebank_comments(in);
  if (!take_tree_name(in) && !(shares_line && in.at_end())) return false;
  in.seek(tree);
  return bracketed_dialect(in) == Dialect::brackets;
}

void read_brackets(Scanner& in) { BracketReader(in).read(); }

}  // namespace treepack
