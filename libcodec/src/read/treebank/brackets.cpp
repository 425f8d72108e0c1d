// Bracketed treebanks: (LABEL word) and (LABEL (child) (child)).
#include "read/treebank/brackets.h"

#include <vector>

#include "read/readers.h"
#include "read/recording.h"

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

class BracketReader {
 public:
  explicit BracketReader(Scanner& in) : in_(in) {}

  void read() {
    in_.draft().separable = true;
    while (true) {
      const std::size_t begin = in_.position();
      skip_treebank_comments(in_);
      if (in_.skip(kBlanks) == kEndOfText) break;
      in_.seek(begin);
      out_.take_tree();
    }
    out_.finish();
  }

 private:
  void add_fields() {
    label_ = out_.keys().reserve({"label", Scope::node, Reading::text});
    word_ = out_.keys().member(FieldKeys::kOfNode, "word");
    out_.keys().field(word_, Reading::text);
    comment_ = out_.keys().reserve({"comment", Scope::tree, Reading::text});
  }

  void read_tree() {
    const Token comment = skip_treebank_comments(in_);
    if (comment.size > 0) out_.value(comment_, comment);
    if (in_.skip(kBlanks) == ')') throw SyntaxFault(in_.position(), "this ')' closes no bracket");
    if (in_.peek() != '(') in_.fail_expecting("'(' at the start of a tree");
    word_counts_.clear();
    escapes_.reset();
    do {
      read_part();
    } while (!word_counts_.empty());
    if (in_.skip(kSpaces) == ')') throw SyntaxFault(in_.position(), "this ')' closes no bracket");
    in_.skip_to_next_text();
  }

  void read_part() {
    const int next = in_.skip(kBlanks);
    if (next == '(') {
      out_.begin_node(in_.position());
      in_.advance();
      word_counts_.push_back(0);
      if (kInWord.has(in_.skip(kBlanks))) out_.value(label_, take_word());
    } else if (next == ')') {
      in_.advance();
      out_.end_node(in_.position());
      word_counts_.pop_back();
    } else if (next == kEndOfText) {
      out_.fail_unclosed(word_counts_.size());
    } else {
      read_words();
    }
  }

  // A bracket's `word` is a list unless it has one word and nothing after it.
  void read_words() {
    words_.clear();
    do {
      words_.push_back(take_word());
    } while (kInWord.has(in_.skip(kBlanks)));
    std::uint32_t& count = word_counts_.back();
    const bool has_no_more = count == 0 && in_.peek() == ')';
    if (has_no_more && words_.size() == 1) return out_.keyed_value(word_, Reading::text, words_[0]);
    if (has_no_more && out_.suits_list(words_))
      return out_.keyed_list(word_, Reading::text, words_);
    for (const Token& word : words_) {
      out_.keyed_value(out_.keys().element(word_, count++), Reading::text, word);
    }
  }

  Token take_word() {
    const std::size_t begin = in_.position();
    while (kBrackets.has(in_.skip(kInWord)) && in_.text_since(begin).ends_with('\\')) {
      if (!escapes_) escapes_ = backslashes_escape(in_, in_.position(), word_counts_.size());
      if (!*escapes_) break;
      in_.advance();
    }
    return Token::in_source(begin, in_.position(), Escape::backslashed_bracket);
  }

  Scanner& in_;
  Recording out_{in_,
                 {[this] { add_fields(); }, [this] { read_tree(); },
                  [this] { skip_to_line_starting(in_, ByteSet("(")); }}};
  FieldId label_ = kNoField;
  FieldId comment_ = kNoField;
  FieldKeys::Key word_ = 0;
  std::vector<std::uint32_t> word_counts_;  // Of the open brackets.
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

void read_brackets(Scanner& in) { BracketReader(in).read(); }

}  // namespace treepack
