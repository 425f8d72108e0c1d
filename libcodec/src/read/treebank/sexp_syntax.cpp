#include "read/treebank/sexp_syntax.h"

namespace treepack {
namespace {

void skip_block_comment(Scanner& in) {
  static constexpr ByteSet kPlain = ~ByteSet("#|");
  const std::size_t begin = in.position();
  std::size_t depth = 0;
  do {
    if (in.skip(kPlain) == kEndOfText) throw SyntaxFault(begin, "this comment is never closed");
    if (in.take_word("#|")) {
      ++depth;
    } else if (in.take_word("|#")) {
      --depth;
    } else {
      in.advance();
    }
  } while (depth > 0);
}

// Counts what a treebank or Newick would hardly have, and stops at what an S-expression would not.
class SexpEvidence {
 public:
  explicit SexpEvidence(Scanner& in) : in_(in) {}

  bool weigh() {
    constexpr std::size_t kReach = std::size_t{64} << 10;
    for (const std::size_t begin = in_.position(); in_.position() - begin < kReach;) {
      const bool follows_blank = kBlanks.has(in_.peek());
      const int next = in_.skip(kBlanks);
      if (next == kEndOfText) break;
      if (!take_symbol(next, follows_blank)) return false;
    }
    return needs_syntax_ || (strings_ >= 3 && 10 * strings_ >= lists_);
  }

 private:
  bool take_symbol(int next, bool follows_blank) {
    static constexpr ByteSet kNewickAfterBracket(",:");
    if (next == '(' || next == ')') {
      in_.advance();
      if (next == ')') return depth_-- > 0 && !kNewickAfterBracket.has(in_.peek());
      ++depth_;
      ++lists_;
      return true;
    }
    if (next == ';' || in_.ahead(2) == "#|") return take_comment(follows_blank);
    const Token word = take_sexp_word(in_);
    if (next != '"') return depth_ > 0 || in_.peek() == '(';
    const std::string_view text = in_.text(word);
    // These are quotes that stand alone as words, with brackets between them.
    if (text.starts_with(')') || text.starts_with(" \")") || text.find(") (") != text.npos)
      return needs_syntax_;
    ++strings_;
    needs_syntax_ |= text.find_first_of(" ()\\") != text.npos;
    return kBlanks.has(in_.peek()) || in_.peek() == ')' || in_.peek() == '(';
  }

  // A treebank has (: ;), and Newick ends a tree with one.
  bool take_comment(bool follows_blank) {
    if (in_.peek() == '#') {
      skip_block_comment(in_);
      return needs_syntax_ = true;
    }
    const std::string_view line = in_.take_all(kInLine);
    const std::size_t text = line.find_first_not_of("; \t");
    if (text == line.npos) return line.starts_with(";;") || needs_syntax_;
    if (line[text] == ')') return false;
    needs_syntax_ |= depth_ > 0 && follows_blank &&
                     std::ranges::count(line, ')') <= std::ranges::count(line, '(');
    return depth_ > 0 || follows_blank;
  }

  Scanner& in_;
  std::size_t depth_ = 0;
  std::size_t lists_ = 0;
  std::size_t strings_ = 0;
  bool needs_syntax_ = false;
};

}  // namespace

int skip_sexp_blanks(Scanner& in) {
  while (true) {
    const int next = in.skip(kBlanks);
    if (next == ';') {
      in.skip(kInLine);
    } else if (next == '#' && in.byte_at(in.position() + 1) == '|') {
      skip_block_comment(in);
    } else {
      return next;
    }
  }
}

Token take_sexp_word(Scanner& in) {
  static constexpr ByteSet kInString = ~ByteSet("\"\\");
  static constexpr ByteSet kInAtom = ~(kBlanks | ByteSet("();\"\\"));
  const std::size_t begin = in.position();
  const bool is_string = in.take('"');
  // In an atom too, as in the character #\( of Lisp.
  while (in.skip(is_string ? kInString : kInAtom) == '\\') {
    in.advance();
    if (!in.at_end()) in.advance();
  }
  if (!is_string) return Token::in_source(begin, in.position());
  if (!in.take('"')) throw SyntaxFault(begin, "this string is never closed");
  return Token::in_source(begin + 1, in.position() - 1, Escape::json);
}

bool starts_sexp(Scanner& in) { return skip_sexp_blanks(in) == '(' && SexpEvidence(in).weigh(); }

}  // namespace treepack
