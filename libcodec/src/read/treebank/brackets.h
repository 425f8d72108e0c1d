// What detection needs to know of treebanks.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Passes blanks, and the notes and markup that corpora put between trees. Returns the latter.
Token skip_treebank_comments(Scanner& in);

}  // namespace treepack
