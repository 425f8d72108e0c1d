// The schemas of records, which cross to and from Python as tuples.
#pragma once

#include <pybind11/stl.h>

#include <tuple>
#include <vector>

#include "gil.h"
#include "treepack/record.h"

namespace treepack::python {

// The members of RecordColumn and of Schema, in their order. A name need not be UTF-8.
using PlainRecordColumn = std::tuple<py::bytes, int, int, bool, unsigned, bool, py::bytes>;
using PlainRecordSchema = std::tuple<unsigned, std::vector<PlainRecordColumn>, bool, bool>;

Schema record_schema_of(const PlainRecordSchema& plain);

void bind_record_schemas(py::module_& module);

}  // namespace treepack::python
