// The library's readers of tables.
#pragma once

#include "gil.h"
#include "treepack/table.h"

namespace treepack::python {

// What a Python TableReader holds.
TableReader reader_in(const py::handle& reader);

void bind_tables(py::module_& module);

}  // namespace treepack::python
