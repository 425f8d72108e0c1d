// One value of a record's column, to and from a Python object. All of it needs the GIL.
#pragma once

#include <cstddef>

#include "gil.h"
#include "treepack/record.h"

namespace treepack::python {

// Calls `visit` with a zero of the type that a ColumnArray has for `type`.
template <class Visit>
void visit_element(Type type, const Visit& visit) {
  switch (type) {
    case Type::boolean: return visit(std::uint8_t{});
    case Type::int64: return visit(std::int64_t{});
    case Type::uint64: return visit(std::uint64_t{});
    case Type::float32: return visit(float{});
    case Type::float64: return visit(double{});
    case Type::decimal: return visit(Decimal{});
    case Type::bytes: return visit(Bytes{});
  }
}

// Each is false if the element cannot hold the cell exactly. A decimal is a tuple of its digits and
// its exponent. Bytes point into the cell, which is `bytes` or `str`.
bool load_cell(py::handle cell, std::uint8_t& flag);
bool load_cell(py::handle cell, std::int64_t& number);
bool load_cell(py::handle cell, std::uint64_t& number);
bool load_cell(py::handle cell, float& number);
bool load_cell(py::handle cell, double& number);
bool load_cell(py::handle cell, Decimal& number);
bool load_cell(py::handle cell, Bytes& bytes);

py::object cell_of(std::uint8_t flag);
py::object cell_of(std::int64_t number);
py::object cell_of(std::uint64_t number);
py::object cell_of(float number);
py::object cell_of(double number);
py::object cell_of(Decimal number);
py::object cell_of(Bytes bytes);

}  // namespace treepack::python
