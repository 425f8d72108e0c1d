// What the commands that read packed files share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "command.h"
#include "io/input.h"

namespace treepack::cli {

// Refuses a terminal, and adds to an error of `work` what can be done about it.
void use_packed_input(Input& input, const std::function<void(Input&)>& work);
// That, with `for_each_input`.
ExitCode for_each_packed_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work);

}  // namespace treepack::cli
