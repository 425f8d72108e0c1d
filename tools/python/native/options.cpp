#include "options.h"

#include <pybind11/stl.h>

#include "failure.h"
#include "treepack/table.h"
#include "watch.h"

namespace treepack::python {

PackOptions Warnings::listening(PackOptions options) {
  options.on_warning = [this](const Warning& warning) { add(warning); };
  return options;
}

UnpackOptions Warnings::listening(UnpackOptions options) {
  options.on_warning = message_listener();
  return options;
}

std::function<void(std::string_view)> Warnings::message_listener() {
  return [this](std::string_view message) {
    std::ignore = cli::status_of([&] { add({std::string(message)}); });
  };
}

void Warnings::add(const Warning& warning) noexcept {
  std::ignore = cli::status_of([&] { warnings_.push_back(warning); });
}

py::list Warnings::to_python() const {
  py::list list;
  for (const Warning& warning : warnings_) {
    list.append(py::make_tuple(text_of(warning.message), warning.line, warning.column,
                               static_cast<int>(warning.remedy)));
  }
  return list;
}

void bind_options(py::module_& module) {
  using Bound = std::optional<std::int64_t>;
  py::class_<TreeSlice>(module, "TreeSlice").def(py::init<Bound, Bound, std::int64_t>());
  py::class_<Limits>(module, "Limits")
      .def(py::init<>())
      .def_readwrite("trees", &Limits::trees)
      .def_readwrite("nodes", &Limits::nodes)
      .def_readwrite("columns", &Limits::columns)
      .def_readwrite("text_bytes", &Limits::text_bytes)
      .def_readwrite("memory", &Limits::memory)
      .def_readwrite("work", &Limits::work);
  py::class_<PackOptions>(module, "PackOptions")
      .def(py::init<>())
      .def_readwrite("modelled", &PackOptions::modelled)
      .def_readwrite("best", &PackOptions::best)
      .def("keep_to_release_0_1",
           [](PackOptions& options) { options.compatible = Compatibility::release_0_1; })
      .def_readwrite("navigable", &PackOptions::navigable)
      .def_readwrite("mix_columns", &PackOptions::mix_columns)
      .def_readwrite("block_size", &PackOptions::block_size)
      .def_readwrite("threads", &PackOptions::threads)
      .def_readwrite("dialect", &PackOptions::from)
      .def_readwrite("lenient", &PackOptions::lenient)
      .def_readwrite("id_column", &PackOptions::id_column)
      .def_readwrite("parent_column", &PackOptions::parent_column)
      .def_readwrite("root_path", &PackOptions::root_path)
      .def_readwrite("children_key", &PackOptions::children_key)
      .def_readwrite("reader_limits", &PackOptions::reader_limits);
  py::class_<UnpackOptions>(module, "UnpackOptions")
      .def(py::init<>())
      .def_readwrite("to", &UnpackOptions::to)
      .def_readwrite("trees", &UnpackOptions::trees)
      .def_readwrite("columns", &UnpackOptions::columns)
      .def_readwrite("guard_formulas", &UnpackOptions::guard_formulas)
      .def_readwrite("limits", &UnpackOptions::limits)
      .def_readwrite("threads", &UnpackOptions::threads);
  py::class_<TableQuery>(module, "TableQuery")
      .def(py::init(
          [](bool of_trees) { return TableQuery{.table = of_trees ? Scope::tree : Scope::node}; }))
      .def_readwrite("columns", &TableQuery::columns)
      .def_readwrite("trees", &TableQuery::trees)
      .def_readwrite("begin", &TableQuery::begin)
      .def_readwrite("end", &TableQuery::end)
      .def_readwrite("threads", &TableQuery::threads);
  module.attr("DIALECTS") = std::vector(dialect_names().begin(), dialect_names().end());
  module.attr("FORMATS") = std::vector(format_names().begin(), format_names().end());
}

}  // namespace treepack::python
