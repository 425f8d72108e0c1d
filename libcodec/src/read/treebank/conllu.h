// What detection needs to know of CoNLL-U.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Moves the scanner, and may throw a SyntaxFault.
bool starts_conllu(Scanner& in);

}  // namespace treepack
