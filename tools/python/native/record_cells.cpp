#include "record_cells.h"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

namespace treepack::python {
namespace {

// A cast would set the quiet bit of a NaN, so its bits are moved instead.
constexpr int kFractionBitsGained = 52 - 23;
constexpr std::uint32_t kNarrowFraction = (std::uint32_t{1} << 23) - 1;

double widened(float number) {
  if (!std::isnan(number)) return number;
  const std::uint64_t bits = std::bit_cast<std::uint32_t>(number);
  return std::bit_cast<double>((bits >> 31) << 63 | std::uint64_t{0x7FF} << 52 |
                               (bits & kNarrowFraction) << kFractionBitsGained);
}

float narrowed_nan(double nan) {
  const auto bits = std::bit_cast<std::uint64_t>(nan);
  return std::bit_cast<float>(
      static_cast<std::uint32_t>((bits >> 63) << 31 | std::uint64_t{0xFF} << 23 |
                                 (bits >> kFractionBitsGained & kNarrowFraction)));
}

// As 0.1 does, though it is not the same number in the two types.
bool prints_as(float narrow, double wide) {
  std::array<char, 32> text{};
  std::to_chars(text.data(), &text.back(), narrow, std::chars_format::scientific);
  return PyOS_string_to_double(text.data(), nullptr, nullptr) == wide;
}

// Clears an exception that only says that a conversion failed. Any other, such as Ctrl-C, goes on.
bool conversion_failed() {
  if (PyErr_Occurred() == nullptr) return false;
  for (PyObject* const kind : {PyExc_TypeError, PyExc_ValueError, PyExc_OverflowError}) {
    if (PyErr_ExceptionMatches(kind) == 0) continue;
    PyErr_Clear();
    return true;
  }
  throw py::error_already_set();
}

py::object integer_in(py::handle cell) {
  auto integer = py::reinterpret_steal<py::object>(PyNumber_Index(cell.ptr()));
  return conversion_failed() ? py::object() : integer;
}

}  // namespace

bool load_cell(py::handle cell, std::uint8_t& flag) {
  flag = cell.ptr() == Py_True ? 1 : 0;
  return PyBool_Check(cell.ptr());
}

bool load_cell(py::handle cell, std::int64_t& number) {
  const py::object integer = integer_in(cell);
  if (integer) number = PyLong_AsLongLong(integer.ptr());
  return integer && !conversion_failed();
}

bool load_cell(py::handle cell, std::uint64_t& number) {
  const py::object integer = integer_in(cell);
  if (integer) number = PyLong_AsUnsignedLongLong(integer.ptr());
  return integer && !conversion_failed();
}

bool load_cell(py::handle cell, float& number) {
  double wide = 0;
  if (!load_cell(cell, wide)) return false;
  if (std::isfinite(wide) && std::abs(wide) > std::numeric_limits<float>::max()) return false;
  number = std::isnan(wide) ? narrowed_nan(wide) : static_cast<float>(wide);
  return std::bit_cast<std::uint64_t>(widened(number)) == std::bit_cast<std::uint64_t>(wide) ||
         (PyFloat_Check(cell.ptr()) && prints_as(number, wide));
}

bool load_cell(py::handle cell, double& number) {
  number = PyFloat_AsDouble(cell.ptr());
  if (conversion_failed()) return false;
  return PyFloat_Check(cell.ptr()) || cell.equal(py::float_(number));
}

bool load_cell(py::handle cell, Decimal& number) {
  std::tie(number.digits, number.exponent) = cell.cast<std::pair<std::int64_t, std::int32_t>>();
  return true;
}

bool load_cell(py::handle cell, Bytes& bytes) {
  Py_ssize_t size = 0;
  if (PyBytes_Check(cell.ptr())) {
    bytes.data = PyBytes_AsString(cell.ptr());
    size = PyBytes_Size(cell.ptr());
  } else {
    bytes.data = PyUnicode_AsUTF8AndSize(cell.ptr(), &size);
  }
  bytes.size = static_cast<std::size_t>(size);
  return !conversion_failed();
}

py::object cell_of(std::uint8_t flag) { return py::bool_(flag != 0); }
py::object cell_of(std::int64_t number) { return py::int_(number); }
py::object cell_of(std::uint64_t number) { return py::int_(number); }
py::object cell_of(float number) { return py::float_(widened(number)); }
py::object cell_of(double number) { return py::float_(number); }
py::object cell_of(Decimal number) { return py::make_tuple(number.digits, number.exponent); }
py::object cell_of(Bytes bytes) { return py::bytes(bytes.data, bytes.size); }

}  // namespace treepack::python
