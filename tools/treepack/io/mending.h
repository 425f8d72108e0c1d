// Readies a packed file for another stream, in a way that can be undone.
#pragma once

#include <optional>
#include <string>

#include "io/cleanup.h"
#include "treepack/file.h"

namespace treepack::cli {

// Mends the end of `log` if its last writer died, and returns a note on that, or else nothing.
// Before anything changes, `undo` is set to put the file back through `descriptor`, which must be
// open on it for appending. Fails with `io`.
std::string mend_log(AppendTarget& log, const std::string& name, int descriptor,
                     std::optional<Cleanup>& undo);

}  // namespace treepack::cli
