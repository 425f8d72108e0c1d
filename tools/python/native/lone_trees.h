// Between the tables that the package's trees are read from, and the Forests that records are coded
// from and to. Each Forest here has one tree.
#pragma once

#include "gil.h"

namespace treepack::python {

void bind_lone_trees(py::module_& module);

}  // namespace treepack::python
