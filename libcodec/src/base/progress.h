// The library's side of a ProgressScope.
#pragma once

#include "treepack/progress.h"

namespace treepack {

// Adds what has just been `done`, if anything, and tells the thread's scope if it has one. Fails
// with `cancelled` if the host wants to stop. A Budget calls it as work is charged.
void report_progress(const Progress& done = {});

}  // namespace treepack
