// The strings and comments that set S-expressions apart from treebanks.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Passes blanks and comments, and returns the next byte.
int skip_sexp_blanks(Scanner& in);

// An atom, or what is inside the quotes of a string. Neither a blank nor a bracket may come next.
Token take_sexp_word(Scanner& in);

// Whether the bracketed text here needs that syntax. Moves the scanner, and may throw a
// SyntaxFault.
bool starts_sexp(Scanner& in);

}  // namespace treepack
