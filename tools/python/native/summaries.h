// Clades and consensus trees.
#pragma once

#include "gil.h"

namespace treepack::python {

void bind_summaries(py::module_& module);

}  // namespace treepack::python
