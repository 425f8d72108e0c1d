#include "views.h"

#include <pybind11/stl.h>

#include <optional>
#include <string>

#include "answers.h"
#include "failure.h"
#include "huge_pages.h"
#include "nodes.h"
#include "subtree.h"
#include "treepack/tree_view.h"
#include "watch.h"

namespace treepack::python {
namespace {

// Even one step gives up the GIL: it may wait for a page that another thread is reading from a
// Python file.
struct NamedView {
  TreeView view;
  py::object file;

  template <class Open>
  static NamedView opened_by(const py::object& name, const Open& open) {
    // A navigable block is given room for all of its pages, and fills only those that are used.
    const SparseArrays sparse;
    return {Watch(name).run(open), name};
  }

  NamedView other_tree(std::uint64_t tree) const {
    return opened_by(file, [&] { return view.other_tree(tree); });
  }

  // Replaces each of `cells` by what `answer` gives for its place. A scalar is given bare.
  template <class Answer>
  py::object answer_each(Nodes& cells, CellType type, const Answer& answer) const {
    Watch(file).run([&] {
      return cli::status_of([&] {
        for_each_watched(cells.numbers.size(),
                         [&](std::size_t at) { cells.numbers[at] = cli::take(answer(at)); });
      });
    });
    if (!cells.is_scalar) return py::cast(Answers(std::move(cells.numbers), type));
    if (type == CellType::boolean) return py::bool_(cells[0] != 0);
    if (cells[0] == TreeView::kNone) return py::none();
    return py::int_(cells[0]);
  }

  template <auto kStep>
  py::object step(const py::object& given) const {
    Nodes nodes = read_nodes(given, view.node_count());
    return answer_each(nodes, CellType::int32,
                       [&](std::size_t at) { return (view.*kStep)(nodes[at]); });
  }

  // As the table has it, and not the library's view, which gives 0 where there is no position.
  py::object slot(const py::object& given, bool has_slots) const {
    Nodes nodes = read_nodes(given, view.node_count());
    return answer_each(nodes, CellType::int32, [&](std::size_t at) -> Result<std::int32_t> {
      if (!has_slots || nodes[at] == 0) return TreeView::kNone;
      return view.slot(nodes[at]);
    });
  }

  template <auto kStep, CellType kType>
  py::object step_of_two(const py::object& given_first, const py::object& given_second) const {
    Nodes first = read_nodes(given_first, view.node_count());
    Nodes second = read_nodes(given_second, view.node_count());
    if (!first.is_scalar && !second.is_scalar && first.numbers.size() != second.numbers.size()) {
      Watch(file).run([&]() -> Status {
        return Error{ErrorKind::misuse, std::to_string(first.numbers.size()) +
                                            " nodes cannot be paired with " +
                                            std::to_string(second.numbers.size())};
      });
    }
    return answer_each(first.is_scalar ? second : first, kType,
                       [&](std::size_t at) { return (view.*kStep)(first[at], second[at]); });
  }

  template <auto kList>
  Answers list(const py::object& given) const {
    const std::int32_t node = read_node(given, view.node_count());
    return Answers(Watch(file).run([&] { return (view.*kList)(node); }));
  }

  py::tuple values(const std::string& name, const py::object& given) const {
    const Nodes nodes = read_nodes(given, view.node_count());
    return py::make_tuple(Watch(file).run([&] { return view.values(name, nodes.numbers); }),
                          nodes.is_scalar);
  }

  Array tree_value(const std::string& name) const {
    return Watch(file).run([&] { return view.tree_value(name); });
  }

  Answers find(const std::string& text, const std::string& column) const {
    return Answers(Watch(file).run([&] { return view.find(text, column); }));
  }

  unsigned arity() const { return view.arity(); }

  py::tuple subtree(const py::object& given, unsigned tree_arity, const Renamings& node_columns,
                    const Renamings& tree_columns) const {
    const std::int32_t root = read_node(given, view.node_count());
    std::optional<TypedArray> nodes;
    std::optional<TypedArray> trees;
    Watch(file).run([&] {
      return cli::status_of([&] {
        nodes.emplace(subtree_nodes(view, root, tree_arity, node_columns));
        trees.emplace(subtree_trees(view, tree_columns));
      });
    });
    return py::make_tuple(nodes->into_capsules(), trees->into_capsules());
  }
};

}  // namespace

py::object open_view(const TableReader& reader, std::uint64_t tree, const py::object& file) {
  return py::cast(NamedView::opened_by(file, [&] { return TreeView::open(reader, tree); }));
}

void bind_views(py::module_& module) {
  py::class_<NamedView>(module, "TreeView")
      .def("__len__", [](const NamedView& self) { return self.view.node_count(); })
      .def("other_tree", &NamedView::other_tree)
      .def("arity", &NamedView::arity)
      .def("parent", &NamedView::step<&TreeView::parent>)
      .def("first_child", &NamedView::step<&TreeView::first_child>)
      .def("next_sibling", &NamedView::step<&TreeView::next_sibling>)
      .def("previous_sibling", &NamedView::step<&TreeView::previous_sibling>)
      .def("depth", &NamedView::step<&TreeView::depth>)
      .def("subtree_size", &NamedView::step<&TreeView::subtree_size>)
      .def("slot", &NamedView::slot)
      .def("is_ancestor", &NamedView::step_of_two<&TreeView::is_ancestor, CellType::boolean>)
      .def("common_ancestor", &NamedView::step_of_two<&TreeView::common_ancestor, CellType::int32>)
      .def("children", &NamedView::list<&TreeView::children>)
      .def("lineage", &NamedView::list<&TreeView::lineage>)
      .def("values", &NamedView::values)
      .def("tree_value", &NamedView::tree_value)
      .def("find", &NamedView::find)
      .def("subtree", &NamedView::subtree);
}

}  // namespace treepack::python
