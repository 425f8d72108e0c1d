// A row's share of JSON text cannot be read alone, so a view gives such values columns first.
#pragma once

#include "arrow/reading/open_block.h"

namespace treepack {

// A column for each name, type and path, as if the reader had had room for them all. It has an
// arity, but no shapes or templates. The block's named columns must have been decoded.
Block with_plain_columns(OpenBlock& opened);

}  // namespace treepack
