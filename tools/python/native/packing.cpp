#include "packing.h"

#include "capsules.h"
#include "files.h"
#include "options.h"
#include "treepack/arrow.h"
#include "treepack/repack.h"
#include "watch.h"

namespace treepack::python {
namespace {

py::tuple pack(const py::object& read, const py::object& write, const PackOptions& given,
               const py::object& file, const py::object& report) {
  FunctionSource text(read);
  FunctionSink packed(write);
  Warnings warnings;
  const PackOptions options = warnings.listening(given);
  const PackSummary summary =
      Watch(file, report).run([&] { return packed.flushed(pack_text(text, packed, options)); });
  return py::make_tuple(summary.trees, warnings.to_python());
}

// `packed` is a RandomSource, or else a function that reads.
py::tuple unpack(const py::object& packed, const py::object& write, const UnpackOptions& given,
                 const py::object& file, const py::object& report) {
  const auto* const indexed =
      py::isinstance<RandomSource>(packed) ? packed.cast<const RandomSource*>() : nullptr;
  FunctionSource streamed(packed);
  FunctionSink text(write);
  Warnings warnings;
  const UnpackOptions options = warnings.listening(given);
  const UnpackSummary summary = Watch(file, report).run([&] {
    return text.flushed(indexed != nullptr ? unpack_text_by_index(*indexed, text, options)
                                           : unpack_text(streamed, text, options));
  });
  return py::make_tuple(summary.trees, warnings.to_python());
}

std::uint64_t repack_stream(const py::object& read, const py::object& write,
                            const PackOptions& given, const py::object& file,
                            const py::object& report) {
  FunctionSource packed(read);
  FunctionSink copy(write);
  const RepackOptions options{given, given.reader_limits};
  return Watch(file, report).run([&] { return copy.flushed(repack(packed, copy, options)); }).trees;
}

std::uint64_t repack_in_place(const std::string& path, const PackOptions& given,
                              const py::object& file, const py::object& report) {
  const RepackOptions options{given, given.reader_limits};
  return Watch(file, report).run([&] { return repack_file(path.c_str(), options); }).trees;
}

py::tuple write_streams(const py::object& node_capsule, const py::object& tree_capsule,
                        const py::object& write, const PackOptions& given,
                        const py::object& report) {
  const bool has_trees = !tree_capsule.is_none();
  Owned<ArrowArrayStream> nodes(node_capsule);
  auto trees = has_trees ? Owned<ArrowArrayStream>(tree_capsule) : Owned<ArrowArrayStream>();
  FunctionSink packed(write);
  const WriteTableOptions options{given, given.reader_limits};
  const WriteTableSummary summary = Watch(py::none(), report).run([&] {
    ArrowArrayStream node_stream = nodes.take();
    ArrowArrayStream tree_stream = trees.take();
    return packed.flushed(
        write_table(node_stream, has_trees ? &tree_stream : nullptr, packed, options));
  });
  Warnings warnings;
  if (!summary.readable) {
    warnings.add({summary.readable.error().message, 0, 0, Remedy::raise_limits});
  }
  return py::make_tuple(summary.trees, warnings.to_python());
}

}  // namespace

void bind_packing(py::module_& module) {
  module.def("pack", &pack);
  module.def("unpack", &unpack);
  module.def("repack", &repack_stream);
  module.def("repack_file", &repack_in_place);
  module.def("write", &write_streams);
}

}  // namespace treepack::python
