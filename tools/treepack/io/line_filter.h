// Commands that answer each line of their input.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "command.h"
#include "io/output.h"
#include "treepack/limits.h"

namespace treepack::cli {

// Calls `answer` with each line that is not blank, without its line end. A CommandError stops that
// file, and is reported at the line, with its offset as the column. Answers are flushed before
// each wait for input, so another program can converse with the command.
ExitCode answer_lines(const std::vector<std::string>& paths, const Limits& limits, Output& out,
                      const std::function<void(std::string_view)>& answer);

}  // namespace treepack::cli
