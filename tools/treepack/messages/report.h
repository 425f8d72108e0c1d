// Messages for the user. All go to standard error, a line each, with control characters escaped.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "treepack/error.h"
#include "treepack/pack_text.h"

namespace treepack::cli {

// `text` with control characters and bytes that are not UTF-8 written as \n, \x1b and so on.
std::string printable(std::string_view text);

// "1 tree", "1,024 trees".
std::string counted(std::uint64_t count, std::string_view noun);
std::string with_commas(std::uint64_t number);
// "512 B", "1.50 MiB".
std::string readable_size(std::uint64_t bytes);
// "12.3%", or "-" if `whole` is 0.
std::string percentage(std::uint64_t part, std::uint64_t whole);

void report_plain(std::string_view line);
// "treepack: MESSAGE".
void report(std::string_view message);
// "FILE:LINE:COLUMN: cause" in text, "treepack: FILE: offset N: cause" in packed data. An error of
// kind `io` names its own file, so `file` is left out; it may also be empty.
void report_error(std::string_view file, const Error& error);
void report_warning(std::string_view file, const Warning& warning);

// Shows a line that the next one, or any message, replaces. An empty one just clears it.
void show_status(std::string_view line);

}  // namespace treepack::cli
