// Notices a JSON document that is likely to be one tree in a wrapper, or under an unusual key.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Warns, with the root and the key, if the start of the text looks so. Stays put.
void hint_at_inner_tree(Scanner& in);

}  // namespace treepack
