// The library's arrays, as Python objects, as buffers and in Arrow's capsules.
#pragma once

#include "gil.h"
#include "treepack/array.h"

namespace treepack::python {

// Passes `visit` a span of the numbers, if the array is of numbers.
template <class Visit>
void visit_numbers(const Array& array, const Visit& visit) {
  if (array.list_depth() > 0) return;
  switch (array.type()) {
    case CellType::int32: return visit(array.numbers<std::int32_t>());
    case CellType::int64: return visit(array.numbers<std::int64_t>());
    case CellType::uint64: return visit(array.numbers<std::uint64_t>());
    case CellType::float32: return visit(array.numbers<float>());
    case CellType::float64: return visit(array.numbers<double>());
    default: return;
  }
}

void bind_arrays(py::module_& module);

}  // namespace treepack::python
