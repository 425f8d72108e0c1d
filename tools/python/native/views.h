// The library's view of one tree, asked about one node or many.
#pragma once

#include <cstdint>

#include "gil.h"
#include "treepack/table.h"

namespace treepack::python {

// `file` is the name for errors.
py::object open_view(const TableReader& reader, std::uint64_t tree, const py::object& file);

void bind_views(py::module_& module);

}  // namespace treepack::python
