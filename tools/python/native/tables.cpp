#include "tables.h"

#include <pybind11/stl.h>

#include <tuple>

#include "capsules.h"
#include "failure.h"
#include "files.h"
#include "options.h"
#include "stream.h"
#include "treepack/arrow.h"
#include "treepack/extract.h"
#include "treepack/table.h"
#include "views.h"
#include "watch.h"

namespace treepack::python {
namespace {

// A schema crosses as tuples, so that it can be pickled. A stored name need not be UTF-8.
using PlainColumn = std::tuple<std::string, int, unsigned, std::optional<py::bytes>>;
using PlainColumns = std::vector<PlainColumn>;
using PlainSchema = std::tuple<unsigned, PlainColumns, PlainColumns>;

PlainColumns to_plain(const std::vector<TableColumn>& columns) {
  PlainColumns plain;
  for (const TableColumn& column : columns) {
    plain.emplace_back(column.name, static_cast<int>(column.type), column.list_depth,
                       column.stored_name);
  }
  return plain;
}

PlainSchema to_plain(const TableSchema& schema) {
  return {schema.arity, to_plain(schema.nodes), to_plain(schema.trees)};
}

std::vector<TableColumn> from_plain(const PlainColumns& plain) {
  std::vector<TableColumn> columns;
  for (const auto& [name, type, list_depth, stored_name] : plain) {
    columns.push_back({name, static_cast<CellType>(type), list_depth});
    if (stored_name) columns.back().stored_name = std::string(*stored_name);
  }
  return columns;
}

// Python keeps other threads out while one of these is in use.
struct NamedBlock {
  TableBlock block;
  py::object file;

  Array column(std::uint64_t tree, bool of_trees, std::string_view name) {
    const Scope table = of_trees ? Scope::tree : Scope::node;
    return Watch(file).run([&] { return block.column(tree, table, name); });
  }

  py::tuple convert(std::uint64_t tree, const UnpackOptions& given) {
    Warnings warnings;
    const UnpackOptions options = warnings.listening(given);
    std::string text;
    StringSink sink(text);
    Watch(file).run([&] { return block.convert(tree, sink, options); });
    return py::make_tuple(text_of(text), warnings.to_python());
  }
};

struct NamedReader {
  TableReader reader;
  py::object file;

  TableScan scan(const TableQuery& query) const {
    return Watch(file).run([&] { return reader.scan(query); });
  }

  py::capsule arrow_schema(const TableQuery& query) const {
    const TableScan rows = scan(query);
    Owned<ArrowSchema> schema;
    Watch(file).run([&] { return export_schema(rows, *schema); });
    return schema.into_capsule();
  }

  // For the column in each of those places, a piece from each block.
  std::vector<std::vector<Array>> read_columns(const TableQuery& query,
                                               const std::vector<std::size_t>& places,
                                               const py::object& report) const {
    std::vector<std::vector<Array>> columns(places.size());
    Watch(file, report).run([&] {
      return cli::status_of([&] {
        TableScan rows = cli::take(reader.scan(query));
        while (const auto batch = cli::take(rows.next())) {
          for (std::size_t at = 0; at < places.size(); ++at)
            columns[at].push_back(batch->at(places[at]));
        }
      });
    });
    return columns;
  }

  NamedBlock block_of(std::uint64_t tree) const {
    return {Watch(file).run([&] { return reader.block_of(tree); }), file};
  }

  py::tuple extract(const py::object& write, const UnpackOptions& given,
                    std::vector<std::string> under, std::vector<std::string> keep,
                    std::string label_column, const py::object& report) const {
    FunctionSink text(write);
    Warnings warnings;
    const ExtractOptions options{warnings.listening(given), std::move(under), std::move(keep),
                                 std::move(label_column)};
    const UnpackSummary summary = Watch(file, report).run([&] {
      return text.flushed(treepack::extract(reader, text, options));
    });
    return py::make_tuple(summary.trees, warnings.to_python());
  }
};

py::tuple open_packed(const std::shared_ptr<RandomSource>& packed, const Limits& limits,
                      const std::optional<PlainSchema>& plain, const py::object& file,
                      const py::object& report) {
  Warnings warnings;
  TableOptions options{{limits}};
  options.on_warning = warnings.message_listener();
  if (plain) {
    const auto& [arity, nodes, trees] = *plain;
    options.schema = TableSchema{arity, from_plain(nodes), from_plain(trees)};
  }
  const TableReader reader =
      Watch(file, report).run([&] { return TableReader::open(packed, options); });
  return py::make_tuple(NamedReader{reader, file}, warnings.to_python());
}

py::tuple open_text(const py::object& read, const PackOptions& given, const py::object& file,
                    const py::object& report) {
  FunctionSource text(read);
  Warnings warnings;
  const PackOptions options = warnings.listening(given);
  const TableReader reader =
      Watch(file, report).run([&] { return TableReader::from_text(text, options); });
  return py::make_tuple(NamedReader{reader, file}, warnings.to_python());
}

PlainSchema schema_of_files(std::size_t count, const py::object& open, const Limits& limits) {
  const SharedObject opener = share(open);
  const auto open_file = [&](std::size_t number) -> Result<std::shared_ptr<const RandomSource>> {
    std::shared_ptr<const RandomSource> source;
    const Status status = in_python([&] {
      source = call_python(opener, py::make_tuple(number)).cast<std::shared_ptr<RandomSource>>();
    });
    if (!status) return status.error();
    return source;
  };
  return to_plain(Watch(py::none()).run([&] { return common_schema(count, open_file, {limits}); }));
}

}  // namespace

TableReader reader_in(const py::handle& reader) { return reader.cast<const NamedReader&>().reader; }

void bind_tables(py::module_& module) {
  py::class_<NamedBlock>(module, "TableBlock")
      .def_property_readonly("first_tree",
                             [](const NamedBlock& self) { return self.block.first_tree(); })
      .def_property_readonly("tree_count",
                             [](const NamedBlock& self) { return self.block.tree_count(); })
      .def("column", &NamedBlock::column)
      .def("convert", &NamedBlock::convert);
  py::class_<NamedReader>(module, "TableReader")
      .def_readonly("file", &NamedReader::file)
      .def_property_readonly("tree_count",
                             [](const NamedReader& self) { return self.reader.tree_count(); })
      .def("schema", [](const NamedReader& self) { return to_plain(self.reader.schema()); })
      .def("columns", [](const NamedReader& self,
                         const TableQuery& query) { return to_plain(self.scan(query).columns()); })
      .def("arrow_schema", &NamedReader::arrow_schema)
      .def("arrow_stream",
           [](const NamedReader& self, const TableQuery& query, std::string prefix,
              const py::object& report) {
             return watched_stream(self.scan(query), Watch(self.file, report), std::move(prefix));
           })
      .def("read_columns", &NamedReader::read_columns)
      .def("block_of", &NamedReader::block_of)
      .def("extract", &NamedReader::extract)
      .def("view", [](const NamedReader& self, std::uint64_t tree) {
        return open_view(self.reader, tree, self.file);
      });
  module.def("open_packed", &open_packed);
  module.def("open_text", &open_text);
  module.def("common_schema", &schema_of_files);
}

}  // namespace treepack::python
