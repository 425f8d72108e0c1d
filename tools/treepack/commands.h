// The table of commands.
#pragma once

#include <memory>
#include <vector>

#include "command.h"

namespace treepack::cli {

// In the order that help lists them.
std::vector<std::unique_ptr<Command>> all_commands();

}  // namespace treepack::cli
