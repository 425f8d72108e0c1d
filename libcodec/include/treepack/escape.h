// Showing text that came from a file, such as a column's name or a message that quotes the input.
//
// The functions share no state, so any thread may call them. They fail only for lack of memory.
#pragma once

#include <string>
#include <string_view>

#include "treepack/error.h"

namespace treepack {

// One line of UTF-8 that cannot drive a terminal: control characters, and bytes that are not UTF-8,
// are written as \n, \x1b and so on.
TREEPACK_EXPORT Result<std::string> escape_for_terminal(std::string_view text) noexcept;

// A JSON string in ASCII, with its quotes. Text that is not UTF-8 is read as Windows-1252.
TREEPACK_EXPORT Result<std::string> quote_as_json(std::string_view text) noexcept;

}  // namespace treepack
