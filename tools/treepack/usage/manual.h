// Help, the man page and bash completion, all made from what the commands declare.
#pragma once

#include <string>
#include <vector>

#include "command.h"

namespace treepack::cli {

inline bool is_positional(const Option& option) { return !option.names.starts_with('-'); }
// "-o" and "--output"; none for a positional argument.
std::vector<std::string> flags_of(const Option& option);
std::string joined(const std::vector<std::string>& words, const std::string& separator);

std::string version_line();
std::string general_help(const std::vector<CommandSpec>& commands);
std::string command_help(const CommandSpec& command);
std::string man_page(const std::vector<CommandSpec>& commands);
std::string bash_completion(const std::vector<CommandSpec>& commands);

}  // namespace treepack::cli
