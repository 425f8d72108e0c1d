// The library's codec of records.
#pragma once

#include "gil.h"

namespace treepack::python {

void bind_record_codecs(py::module_& module);

}  // namespace treepack::python
