// What the commands that read packed files share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "command.h"
#include "io/input.h"

namespace treepack::cli {

// As `for_each_input`, but refuses a terminal, and adds to an error what can be done about it.
ExitCode for_each_packed_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work);

}  // namespace treepack::cli
