// Where a bare label or a branch length ends, in Newick as its writers really spell it.
#pragma once

#include "read/scanner.h"

namespace treepack {

inline constexpr ByteSet kInLabel = ~(kBlanks | ByteSet("()[]:,;"));
// What starts the marks of PAML, HyPhy, simmap and jplace.
inline constexpr std::string_view kMarkOpeners = "#$@{";
inline constexpr ByteSet kMarks(kMarkOpeners);
inline constexpr ByteSet kInPlainLabel = ~(~kInLabel | kMarks);

// The rest of a label that began at `begin`, and that blanks, marks or brackets may continue.
Token take_rest_of_label(Scanner& in, std::size_t begin, bool is_leaf);

// The token is empty if there are only marks.
inline Token take_bare_label(Scanner& in, bool is_leaf) {
  static constexpr ByteSet kMayGoOn = kMarks | kSpaces | ByteSet("[");
  const std::size_t begin = in.position();
  if (kMayGoOn.has(in.skip(kInPlainLabel))) return take_rest_of_label(in, begin, is_leaf);
  return Token::in_source(begin, in.position());
}

// Other programs take an underscore for a blank unless it is in quotes, so converters must know.
bool quotes_underscore(const Scanner& in, const Token& label);

// Whether the bracket here starts a name such as [Clostridium]_scindens, and not a comment.
bool starts_bracketed_label(Scanner& in);

// Passes a line end if a word starts right after it.
bool take_break_in_word(Scanner& in);

// Passes the comma and the fraction of a number such as 0,12, if one of `followers` comes next.
bool take_comma_fraction(Scanner& in, const ByteSet& followers);
inline constexpr ByteSet kAfterLength = kBlanks | ByteSet(",);[");

// Whether the tree that starts at `begin` makes more sense with decimal commas than without.
bool has_decimal_commas(Scanner& in, std::size_t begin);

}  // namespace treepack
