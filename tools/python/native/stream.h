// A scan as an Arrow stream that Ctrl-C stops.
#pragma once

#include <string>

#include "treepack/table.h"
#include "watch.h"

namespace treepack::python {

// Any thread may read or release the stream, with or without the GIL. Its messages start with
// `prefix`.
py::capsule watched_stream(TableScan scan, Watch watch, std::string prefix);

}  // namespace treepack::python
