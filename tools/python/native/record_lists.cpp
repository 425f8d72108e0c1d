#include "record_lists.h"

#include <cstring>
#include <optional>

#include "record_cells.h"
#include "watch.h"

namespace treepack::python {
namespace {

// An object's header and least contents, and its place in a list.
constexpr std::uint64_t kBytesPerCell = 48;

template <class... Arguments>
[[noreturn]] void refuse_lists(const char* format, const Arguments&... arguments) {
  const py::object kind = py::module_::import("treepack._errors").attr("MisuseError");
  PyErr_SetObject(kind.ptr(), py::str(format).format(arguments...).ptr());
  throw py::error_already_set();
}

// A parent or a slot. None is -1, as in NumPy.
std::optional<std::int64_t> place_in(py::handle cell) {
  std::int64_t number = -1;
  return cell.is_none() || load_cell(cell, number) ? std::optional(number) : std::nullopt;
}

py::handle item_at(const py::tuple& cells, std::size_t row) {
  return PyTuple_GET_ITEM(cells.ptr(), static_cast<Py_ssize_t>(row));
}

std::size_t rows_in(const RecordColumn& column, std::size_t nodes) {
  return column.scope == Scope::node ? nodes : 1;
}

// Calls `visit(row, element)` for each row that has a value.
template <class Element, class Visit>
void visit_present(const ColumnArray& array, std::size_t rows, const Visit& visit) {
  for (std::size_t row = 0; row < rows; ++row) {
    if (array.present != nullptr && array.present[row] == 0) continue;
    visit(row, static_cast<const Element*>(array.values)[row]);
  }
}

py::list list_of_nones(std::size_t rows) {
  py::list list(rows);
  for (std::size_t row = 0; row < rows; ++row) list[row] = py::none();
  return list;
}

py::list parent_list(const TreeArrays& tree) {
  const py::list parents = list_of_nones(tree.nodes);
  std::vector<std::size_t> awaited;  // A node's number, once for each child that is still to come.
  for (std::size_t node = 0; node < tree.nodes; ++node) {
    if (node > 0) {
      parents[node] = py::int_(awaited.back());
      awaited.pop_back();
    }
    awaited.insert(awaited.end(), tree.child_counts[node], node);
  }
  return parents;
}

py::list slot_list(const TreeArrays& tree) {
  const py::list slots = list_of_nones(tree.nodes);
  for (std::size_t node = 1; node < tree.nodes; ++node) slots[node] = py::int_(tree.slots[node]);
  return slots;
}

py::list cell_list(Type type, const ColumnArray& array, std::size_t rows) {
  const py::list cells = list_of_nones(rows);
  visit_element(type, [&]<class Element>(Element) {
    visit_present<Element>(array, rows,
                           [&](std::size_t row, Element value) { cells[row] = cell_of(value); });
  });
  return cells;
}

}  // namespace

ListedTree::ListedTree(const Schema& schema, const py::tuple& parents, const py::object& slots,
                       const py::tuple& columns) {
  take_parents(parents, slots.is_none() ? schema.arity : kOrdered);
  if (!slots.is_none()) take_slots(py::tuple(slots), schema.arity);
  for (std::size_t at = 0; at < schema.columns.size(); ++at) {
    take_column(schema.columns[at], py::tuple(py::object(columns[at])));
  }
  for (const HeldColumn& held : held_) {
    columns_.push_back({held.values.data(), held.present.data()});
  }
}

// With an arity, children fill their parent's first positions.
void ListedTree::take_parents(const py::tuple& parents, unsigned arity) {
  child_counts_.resize(parents.size());
  slots_.resize(parents.size());
  if (parents.empty()) return;
  if (place_in(item_at(parents, 0)) != -1) {
    refuse_lists("node 0 is the root, so its parent must be None or -1, not {!r:.40}",
                 item_at(parents, 0));
  }
  std::vector<std::int64_t> lineage{0};
  for (std::size_t node = 1; node < parents.size(); ++node) {
    const std::int64_t parent = place_in(item_at(parents, node)).value_or(-1);
    while (!lineage.empty() && lineage.back() != parent) lineage.pop_back();
    if (lineage.empty()) {
      refuse_lists(
          "node {} has the parent {!r:.40}, but in preorder that must be the node before it or "
          "one above that",
          node, item_at(parents, node));
    }
    const std::uint32_t position = child_counts_[static_cast<std::size_t>(parent)]++;
    if (arity != kOrdered && position >= arity) {
      refuse_lists("node {} has more children than the arity, {}", parent, arity);
    }
    slots_[node] = static_cast<std::uint8_t>(position);
    lineage.push_back(static_cast<std::int64_t>(node));
  }
}

void ListedTree::take_slots(const py::tuple& slots, unsigned arity) {
  if (arity == kOrdered) refuse_lists("slots need a schema with an arity");
  if (slots.size() != slots_.size()) {
    refuse_lists("there are {} slots for {} nodes", slots.size(), slots_.size());
  }
  for (std::size_t node = 0; node < slots.size(); ++node) {
    const std::optional<std::int64_t> slot = place_in(item_at(slots, node));
    if (node == 0 && slot == -1) continue;
    if (!slot || *slot < 0 || *slot >= std::int64_t{arity}) {
      refuse_lists("node {} has the slot {!r:.40}, which is not from 0 to {}", node,
                   item_at(slots, node), arity - 1);
    }
    slots_[node] = static_cast<std::uint8_t>(*slot);
  }
}

void ListedTree::take_column(const RecordColumn& column, const py::tuple& cells) {
  const std::size_t rows = rows_in(column, child_counts_.size());
  if (cells.size() != rows) {
    refuse_lists("column '{}' has {} values for {} nodes", text_of(column.name), cells.size(),
                 rows);
  }
  HeldColumn& held = held_.emplace_back(HeldColumn{cells, {}, std::vector<std::uint8_t>(rows)});
  visit_element(column.type, [&](auto element) {
    held.values.resize(rows * sizeof element);
    for (std::size_t row = 0; row < rows; ++row) {
      const py::handle cell = item_at(cells, row);
      if (cell.is_none()) continue;
      if (!load_cell(cell, element)) {
        refuse_lists("column '{}' has {!r:.40} in row {}, which its type cannot hold exactly",
                     text_of(column.name), cell, row);
      }
      std::memcpy(&held.values[row * sizeof element], &element, sizeof element);
      held.present[row] = 1;
    }
  });
}

std::uint64_t size_as_lists(const Schema& schema, const TreeArrays& tree) {
  std::uint64_t size = tree.nodes * kBytesPerCell;
  for (std::size_t at = 0; at < schema.columns.size(); ++at) {
    const RecordColumn& column = schema.columns[at];
    const std::size_t rows = rows_in(column, tree.nodes);
    size += rows * kBytesPerCell * (column.type == Type::decimal ? 4 : 1);
    if (column.type != Type::bytes) continue;
    // With a dictionary, one bit of the record may stand for a long string.
    visit_present<Bytes>(tree.columns[at], rows,
                         [&](std::size_t /*row*/, Bytes bytes) { size += bytes.size; });
  }
  return size;
}

py::tuple lists_of(const Schema& schema, const TreeArrays& tree) {
  py::list columns;
  for (std::size_t at = 0; at < schema.columns.size(); ++at) {
    const RecordColumn& column = schema.columns[at];
    columns.append(cell_list(column.type, tree.columns[at], rows_in(column, tree.nodes)));
  }
  const py::object slots = schema.arity == kOrdered ? py::object(py::none()) : slot_list(tree);
  return py::make_tuple(parent_list(tree), slots, columns);
}

}  // namespace treepack::python
