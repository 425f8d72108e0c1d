// treepack._native, whose interface is in _native.pyi. Only the package's own modules use it.
#include "arrays.h"
#include "capsules.h"
#include "files.h"
#include "gil.h"
#include "lone_trees.h"
#include "options.h"
#include "packing.h"
#include "record_codecs.h"
#include "record_schemas.h"
#include "summaries.h"
#include "tables.h"
#include "treepack/escape.h"
#include "views.h"
#include "watch.h"

PYBIND11_MODULE(_native, module) {
  using namespace treepack::python;
  watch_interpreter();
  module.attr("VERSION") = TREEPACK_VERSION;
  module.def("escape_for_terminal", [](std::string_view text) {
    return Watch(py::none()).run([&] { return treepack::escape_for_terminal(text); });
  });
  bind_options(module);
  bind_files(module);
  bind_capsules(module);
  bind_arrays(module);
  bind_tables(module);
  bind_views(module);
  bind_packing(module);
  bind_summaries(module);
  bind_lone_trees(module);
  bind_record_schemas(module);
  bind_record_codecs(module);
}
