// The calls that turn one whole input into one whole output.
#pragma once

#include "gil.h"

namespace treepack::python {

void bind_packing(py::module_& module);

}  // namespace treepack::python
