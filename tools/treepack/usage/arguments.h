// Reads a command's arguments into the targets that it declared.
#pragma once

#include <string>
#include <vector>

#include "command.h"

namespace treepack::cli {

// False if they ask for help instead. Throws UsageError, as for any empty value.
bool parse_arguments(const CommandSpec& command, const std::vector<std::string>& arguments);

}  // namespace treepack::cli
