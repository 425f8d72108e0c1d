#include "read/bracketed_dialect.h"

#include "read/newick/newick_comment.h"

namespace treepack {
namespace {

// Counts what only one of the dialects would have.
class BracketEvidence {
 public:
  explicit BracketEvidence(Scanner& in) : in_(in) {}

  Dialect weigh() {
    constexpr std::size_t kEnoughSymbols = 4096;
    const std::size_t begin = in_.position();
    for (std::size_t symbols = 0; symbols < kEnoughSymbols;) {
      const bool after_blank = kBlanks.has(in_.peek());
      const int next = in_.skip(kBlanks);
      if (next == kEndOfText) break;
      if (depth_ == 0 && ends_newick_tree()) return Dialect::newick;
      // Brackets alone tell nothing, and a deep tree starts with any number of them.
      if ((next != '(' && next != ')') || depth_ == 0) ++symbols;
      take_symbol(next, after_blank);
    }
    return verdict(begin);
  }

 private:
  enum class Symbol { none, opening, closing, comma, other_punctuation, word };

  static constexpr ByteSet kNewickPunctuation{",:;"};

  Dialect verdict(std::size_t begin) const {
    if (only_shape_symbols_) return Dialect::shape;
    if (for_newick_ > 0 && for_newick_ >= for_brackets_) return Dialect::newick;
    // As in (a,b): a treebank has a blank between a label and its word.
    if (spaced_words_ == 0 && has_punctuation_) return Dialect::newick;
    if (for_brackets_ > 0 || (spaced_words_ > 0 && !has_punctuation_)) return Dialect::brackets;
    throw SyntaxFault(begin, "this could be Newick or a treebank", Remedy::name_dialect);
  }

  // Between trees, a semicolon after at most a label, a length and comments settles the matter.
  bool ends_newick_tree() {
    static constexpr ByteSet kInTail = ~(kLineEnds | ByteSet("();["));
    static constexpr ByteSet kInRemark = kLetters | ByteSet(";");
    if (previous_ != Symbol::closing) return false;
    bool found = false;
    in_.look_ahead([&] {
      while (in_.skip(kInTail) == '[') skip_comment(in_);
      found = in_.take(';') && !kInRemark.has(in_.skip(kSpaces));
    });
    return found;
  }

  void take_symbol(int next, bool after_blank) {
    if (next == '(') return take_opening(after_blank);
    if (next == ')') return take_closing();
    if (kNewickPunctuation.has(next)) return take_punctuation(next);
    take_word_or_comment(next, after_blank);
  }

  // Newick has a comma before a subtree, as in (a,(b,c)). A treebank has a label or a sibling.
  void take_opening(bool after_blank) {
    in_.advance();
    if (previous_ == Symbol::comma && !after_blank) ++for_newick_;
    if (depth_ > 0 && (previous_ == Symbol::word || previous_ == Symbol::closing)) {
      ++for_brackets_;
      if (after_blank) ++spaced_words_;
    }
    ++depth_;
    previous_ = Symbol::opening;
  }

  void take_closing() {
    in_.advance();
    if (depth_ > 0) --depth_;
    previous_ = Symbol::closing;
  }

  // A treebank has these as words, as in (, ,), but never after a subtree or at the end of a line.
  void take_punctuation(int mark) {
    in_.advance();
    has_punctuation_ = true;
    only_shape_symbols_ = false;
    const bool ends_line = mark == ';' && !kInLine.has(in_.peek());
    if (previous_ == Symbol::closing || ends_line) ++for_newick_;
    previous_ = mark == ',' ? Symbol::comma : Symbol::other_punctuation;
  }

  void take_word_or_comment(int first, bool after_blank) {
    static constexpr ByteSet kInBareWord = ~(kBlanks | kNewickPunctuation | ByteSet("()["));
    static constexpr ByteSet kInShape(".[]");
    const std::size_t begin = in_.position();
    const bool is_comment = first == '[' && in_.byte_at(begin + 1) == '&' && take_comment();
    if (!is_comment && !take_quoted_label()) {
      in_.advance();
      in_.skip(kInBareWord);
    }
    only_shape_symbols_ &= kInShape.has_all(in_.text_since(begin));
    if (is_comment) return;

    if (previous_ == Symbol::word && after_blank) ++spaced_words_;
    previous_ = Symbol::word;
  }

  // Once one has failed to close, no other is tried, since each try would read to the end.
  bool take_comment() {
    std::size_t end = in_.position();
    if (!has_open_comment_) {
      has_open_comment_ = !in_.look_ahead([&] {
        skip_comment(in_);
        end = in_.position();
      });
    }
    in_.seek(end);
    return !has_open_comment_;
  }

  // A quote in a treebank is only a word, so it takes what follows a Newick label to make it one.
  bool take_quoted_label() {
    static constexpr ByteSet kAfterLabel(":,;)[");
    constexpr std::size_t kLongestLabel = 1024;
    const int quote = in_.peek();
    if ((quote != '\'' && quote != '"') || previous_ == Symbol::word) return false;
    const std::string_view rest = in_.ahead(kLongestLabel);
    for (std::size_t at = 1; at + 1 < rest.size(); ++at) {
      if (rest[at] != quote) continue;
      if (rest[++at] == quote) continue;
      if (!kAfterLabel.has(rest[at])) return false;
      in_.advance(at);
      return true;
    }
    return false;
  }

  Scanner& in_;
  Symbol previous_ = Symbol::none;
  std::size_t depth_ = 0;
  std::size_t for_newick_ = 0;
  std::size_t for_brackets_ = 0;
  std::size_t spaced_words_ = 0;
  bool has_punctuation_ = false;
  bool only_shape_symbols_ = true;
  bool has_open_comment_ = false;
};

}  // namespace

Dialect bracketed_dialect(Scanner& in) { return BracketEvidence(in).weigh(); }

}  // namespace treepack
