// What detection needs to know of treebanks.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Passes blanks, and the notes and markup that corpora put between trees. Returns the latter.
Token skip_treebank_comments(Scanner& in);

// Whether each tree follows its id. Moves the scanner, and may throw a SyntaxFault.
bool starts_named_brackets(Scanner& in);

}  // namespace treepack
