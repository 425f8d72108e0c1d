// How a reader tells the converters that it kept trees or values as plain text.
#pragma once

#include "layout/template.h"

namespace treepack {

// Starts the block's own template, where this step writes nothing. A hidden column would not do,
// since a block may have no rows.
inline constexpr char kUnreadTextMark = static_cast<char>(Opcode::mirror);

}  // namespace treepack
