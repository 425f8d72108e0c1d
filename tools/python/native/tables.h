// The library's readers of tables.
#pragma once

#include "gil.h"

namespace treepack::python {

void bind_tables(py::module_& module);

}  // namespace treepack::python
