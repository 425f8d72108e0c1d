#include "arrays.h"

#include <pybind11/stl.h>

#include "answers.h"
#include "capsules.h"
#include "failure.h"
#include "join.h"
#include "treepack/arrow.h"
#include "watch.h"

namespace treepack::python {
namespace {

constexpr std::size_t kRowsBetweenSignalChecks = std::size_t{1} << 18;

// `make` gives the object for a row that is not null.
template <class Piece, class Make>
void append_rows(const Piece& array, const py::list& list, const Make& make) {
  const bool has_nulls = array.null_count() > 0;
  for (std::size_t row = 0; row < array.size(); ++row) {
    const py::object cell = has_nulls && array.is_null(row) ? py::none() : py::object(make(row));
    if (PyList_Append(list.ptr(), cell.ptr()) != 0 ||
        ((row + 1) % kRowsBetweenSignalChecks == 0 && PyErr_CheckSignals() != 0)) {
      throw py::error_already_set();
    }
  }
}

void append_cells(const Array& array, const py::list& list) {
  if (array.type() == CellType::boolean) {
    append_rows(array, list, [&](std::size_t row) { return py::bool_(array.boolean(row)); });
  } else if (array.type() == CellType::text) {
    append_rows(array, list, [&](std::size_t row) { return text_of(array.bytes(row)); });
  } else if (array.type() == CellType::binary) {
    append_rows(array, list, [&](std::size_t row) { return py::bytes(array.bytes(row)); });
  } else {
    visit_numbers(array, [&](auto numbers) {
      append_rows(array, list, [&](std::size_t row) { return py::cast(numbers[row]); });
    });
  }
}

void append_to(const Array& array, const py::list& list) {
  std::vector<std::pair<Array, py::list>> unfilled{{array, list}};
  while (!unfilled.empty()) {
    const std::pair<Array, py::list> next = std::move(unfilled.back());
    unfilled.pop_back();
    if (next.first.list_depth() == 0) {
      append_cells(next.first, next.second);
    } else {
      append_rows(next.first, next.second, [&](std::size_t row) {
        return unfilled.emplace_back(next.first.list(row), py::list()).second;
      });
    }
  }
}

py::buffer_info buffer_of(const Array& array) {
  std::optional<py::buffer_info> buffer;
  visit_numbers(array, [&](auto numbers) {
    buffer.emplace(numbers.data(), static_cast<py::ssize_t>(numbers.size()), /*readonly=*/true);
  });
  if (!buffer) throw py::buffer_error("only numbers have a buffer");
  return *std::move(buffer);
}

void append_answers(const Answers& answers, const py::list& list) {
  append_rows(answers, list, [&](std::size_t row) -> py::object {
    const std::int32_t cell = answers.cells()[row];
    if (answers.type() == CellType::boolean) return py::bool_(cell != 0);
    return py::int_(cell);
  });
}

py::buffer_info buffer_of_answers(const Answers& answers) {
  if (answers.type() == CellType::boolean) throw py::buffer_error("only numbers have a buffer");
  return {answers.cells().data(), static_cast<py::ssize_t>(answers.size()), /*readonly=*/true};
}

py::tuple answers_to_arrow(const std::vector<Answers>& pieces, int type, unsigned /*list_depth*/) {
  std::optional<TypedArray> typed;
  Watch(py::none()).run([&] {
    return cli::status_of([&] { typed.emplace(join(pieces, static_cast<CellType>(type))); });
  });
  return typed->into_capsules();
}

template <class Piece>
py::class_<Piece> bind_piece(py::module_& module, const char* name) {
  return py::class_<Piece>(module, name, py::buffer_protocol())
      .def("__len__", &Piece::size)
      .def_property_readonly("type",
                             [](const Piece& self) { return static_cast<int>(self.type()); })
      .def_property_readonly("null_count", &Piece::null_count)
      .def("slice", &Piece::slice);
}

py::tuple to_arrow(std::vector<Array> pieces, int type, unsigned list_depth) {
  std::optional<TypedArray> typed;
  Watch(py::none()).run([&] {
    if (pieces.size() == 1) {
      typed.emplace();
      return export_array(pieces[0], "", *typed->schema, *typed->array);
    }
    return cli::status_of(
        [&] { typed.emplace(join(std::move(pieces), static_cast<CellType>(type), list_depth)); });
  });
  return typed->into_capsules();
}

}  // namespace

void bind_arrays(py::module_& module) {
  bind_piece<Array>(module, "Array")
      .def_buffer(&buffer_of)
      .def_property_readonly("list_depth", &Array::list_depth)
      .def("append_to", &append_to);
  bind_piece<Answers>(module, "Answers")
      .def_buffer(&buffer_of_answers)
      .def_property_readonly("list_depth", [](const Answers&) { return 0; })
      .def("append_to", &append_answers);
  module.def("to_arrow", &to_arrow);
  module.def("to_arrow", &answers_to_arrow);
}

}  // namespace treepack::python
