#include "lone_trees.h"

#include <optional>
#include <string>

#include "failure.h"
#include "tables.h"
#include "treepack/stream.h"
#include "treepack/tree_view.h"
#include "watch.h"

namespace treepack::python {
namespace {

// Nothing for the cells that may not be what was stored: a float64 may have been a decimal.
std::optional<Value> stored_value(const Array& cell) {
  if (cell.list_depth() > 0) return std::nullopt;
  switch (cell.type()) {
    case CellType::boolean: return cell.boolean(0);
    case CellType::int64: return cell.numbers<std::int64_t>()[0];
    case CellType::uint64: return cell.numbers<std::uint64_t>()[0];
    case CellType::float32: return cell.numbers<float>()[0];
    case CellType::text:
    case CellType::binary: return cell.bytes(0);
    default: return std::nullopt;
  }
}

// Copies trees out of one block, which it decodes once. Python keeps other threads out.
class TreeCopier {
 public:
  explicit TreeCopier(const py::handle& reader)
      : reader_(reader_in(reader)), file_(reader.attr("file")) {}

  Forest copy(std::uint64_t tree) {
    return Watch(file_).run([&]() -> Result<Forest> {
      const Result<TreeView> view =
          latest_ ? latest_->other_tree(tree) : TreeView::open(reader_, tree);
      if (!view) return view.error();
      latest_ = *view;
      return view->node_count() > 0 ? view->subtree(0) : copy_empty_tree(*view);
    });
  }

 private:
  // It has no root to take the subtree of, so its values come from the table of trees.
  Result<Forest> copy_empty_tree(const TreeView& view) const {
    ForestBuilder builder(view.arity());
    for (const TableColumn& column : reader_.schema().trees) {
      if (!column.stored_name) continue;
      const Result<Array> cell = view.tree_value(column.name);
      if (!cell) return cell.error();
      if (cell->is_null(0)) continue;
      const std::optional<Value> value = stored_value(*cell);
      if (!value) {
        return Error{ErrorKind::misuse, "a tree with no nodes has a fraction or a list in '" +
                                            column.name + "', which cannot be copied exactly"};
      }
      const auto type = static_cast<Type>(value->index() - 1);
      builder.set(builder.add_column(*column.stored_name, type, Scope::tree), *value);
    }
    builder.end_tree();
    return builder.finish();
  }

  TableReader reader_;
  py::object file_;
  std::optional<TreeView> latest_;
};

class HeldSource final : public RandomSource {
 public:
  explicit HeldSource(std::string bytes) : bytes_(std::move(bytes)) {}

  std::uint64_t size() const override { return bytes_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return MemorySource(bytes_).read_at(offset, buffer);
  }

 private:
  std::string bytes_;
};

// A file in memory, for a TableReader. Its size does not matter, so the coding is the quickest.
std::shared_ptr<RandomSource> pack_lone_tree(const Forest& tree) {
  std::string packed;
  Watch(py::none()).run([&] {
    return cli::status_of([&] {
      StringSink sink(packed);
      Writer writer =
          cli::take(Writer::create(sink, {.modelled = false, .shape = ShapeCoding::natural}));
      cli::take(writer.write(tree));
      cli::take(writer.finish());
    });
  });
  return std::make_shared<HeldSource>(std::move(packed));
}

}  // namespace

void bind_lone_trees(py::module_& module) {
  py::class_<Forest>(module, "LoneTree")
      .def_property_readonly("node_count", &Forest::node_count)
      .def("pack", &pack_lone_tree);
  py::class_<TreeCopier>(module, "TreeCopier")
      .def(py::init<const py::object&>())
      .def("copy", &TreeCopier::copy);
}

}  // namespace treepack::python
