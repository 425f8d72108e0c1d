// Newick, treebanks and shape text all start with a bracket. This tells them apart.
#pragma once

#include "read/scanner.h"

namespace treepack {

// The scanner stands at the first bracket, and is left anywhere. Throws a SyntaxFault if the text
// could be two of them.
Dialect bracketed_dialect(Scanner& in);

}  // namespace treepack
