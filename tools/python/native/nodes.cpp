#include "nodes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace treepack::python {
namespace {

constexpr std::size_t kNodesBetweenSignalChecks = std::size_t{1} << 16;

[[noreturn]] void refuse_node(const std::string& spelled, std::int32_t count) {
  throw py::index_error("there is no node " + spelled + " among " + std::to_string(count));
}

[[noreturn]] void refuse_type(const py::handle& given) {
  throw py::type_error(std::string("a node is an integer, not ") + Py_TYPE(given.ptr())->tp_name);
}

void check_signals_at(std::size_t place) {
  if ((place + 1) % kNodesBetweenSignalChecks == 0 && PyErr_CheckSignals() != 0) {
    throw py::error_already_set();
  }
}

// The items need not be aligned.
template <class Integer>
std::vector<std::int32_t> copy_nodes(const py::buffer_info& buffer, bool is_swapped,
                                     std::int32_t count) {
  const auto size = static_cast<std::size_t>(buffer.shape[0]);
  std::vector<std::int32_t> nodes;
  nodes.reserve(size);
  for (std::size_t place = 0; place < size; ++place) {
    const py::ssize_t offset = static_cast<py::ssize_t>(place) * buffer.strides[0];
    std::array<char, sizeof(Integer)> bytes{};
    std::memcpy(bytes.data(), static_cast<const char*>(buffer.ptr) + offset, bytes.size());
    if (is_swapped) std::ranges::reverse(bytes);
    const auto node = std::bit_cast<Integer>(bytes);
    if (node < 0 || std::cmp_greater_equal(node, count)) refuse_node(std::to_string(node), count);
    nodes.push_back(static_cast<std::int32_t>(static_cast<std::make_unsigned_t<Integer>>(node)));
    check_signals_at(place);
  }
  return nodes;
}

// Null unless the items are integers. The codes are those of Python's `struct`.
auto copier_for(const py::buffer_info& buffer) -> decltype(&copy_nodes<std::int32_t>) {
  const std::size_t start = buffer.format.find_first_not_of("@=<>!");
  if (start + 1 != buffer.format.size() || buffer.format.empty()) return nullptr;
  const char code = buffer.format.back();
  const bool is_signed = std::string_view("bhilqn").find(code) != std::string_view::npos;
  if (!is_signed && std::string_view("BHILQN").find(code) == std::string_view::npos) return nullptr;
  switch (buffer.itemsize) {
    case 1: return is_signed ? copy_nodes<std::int8_t> : copy_nodes<std::uint8_t>;
    case 2: return is_signed ? copy_nodes<std::int16_t> : copy_nodes<std::uint16_t>;
    case 4: return is_signed ? copy_nodes<std::int32_t> : copy_nodes<std::uint32_t>;
    case 8: return is_signed ? copy_nodes<std::int64_t> : copy_nodes<std::uint64_t>;
    default: return nullptr;
  }
}

bool has_other_byte_order(std::string_view format) {
  if (std::endian::native == std::endian::big) return format.starts_with('<');
  return format.starts_with('>') || format.starts_with('!');
}

}  // namespace

std::int32_t read_node(const py::handle& given, std::int32_t count) {
  if (given.is_none()) refuse_node("None", count);
  if (PyBool_Check(given.ptr()) || PyIndex_Check(given.ptr()) == 0) refuse_type(given);
  const auto number = py::reinterpret_steal<py::object>(PyNumber_Index(given.ptr()));
  if (!number) throw py::error_already_set();
  int overflow = 0;
  const long node = PyLong_AsLongAndOverflow(number.ptr(), &overflow);
  if (overflow != 0 || node < 0 || node >= count) refuse_node(py::str(number), count);
  return static_cast<std::int32_t>(node);
}

Nodes read_nodes(const py::handle& given, std::int32_t count) {
  const auto scalar = [&] { return Nodes{{read_node(given, count)}, true}; };
  if (PyLong_Check(given.ptr())) return scalar();
  // Most likely a label, whose bytes must not pass for numbers.
  if (PyUnicode_Check(given.ptr()) || PyBytes_Check(given.ptr())) refuse_type(given);
  if (PyObject_CheckBuffer(given.ptr()) != 0) {
    const py::buffer_info buffer = py::reinterpret_borrow<py::buffer>(given).request();
    if (buffer.ndim == 0) return scalar();
    if (buffer.ndim > 1) throw py::type_error("an array of nodes must have one dimension");
    if (buffer.format.ends_with('?')) throw py::type_error("a node is an integer, not bool");
    if (const auto copy = copier_for(buffer)) {
      return {copy(buffer, has_other_byte_order(buffer.format), count)};
    }
  }
  if (!py::isinstance<py::iterable>(given)) return scalar();
  Nodes nodes;
  for (const py::handle item : given) {
    check_signals_at(nodes.numbers.size());
    nodes.numbers.push_back(read_node(item, count));
  }
  return nodes;
}

}  // namespace treepack::python
