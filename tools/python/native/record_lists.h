// A tree's arrays, to and from Python's lists. All of it needs the GIL.
#pragma once

#include <cstdint>
#include <vector>

#include "gil.h"
#include "treepack/record.h"

namespace treepack::python {

// Numbers are copied, and bytes are borrowed. Once it is made, its arrays can be read
// without the GIL.
class ListedTree {
 public:
  // `slots` may be None. `columns` has a sequence for each of the schema's. Raises MisuseError.
  ListedTree(const Schema& schema, const py::tuple& parents, const py::object& slots,
             const py::tuple& columns);

  TreeArrays arrays() const {
    return {child_counts_.size(), child_counts_.data(), slots_.data(), columns_};
  }

 private:
  struct HeldColumn {
    py::tuple cells;  // A list could drop the bytes that `values` point into.
    std::vector<char> values;
    std::vector<std::uint8_t> present;
  };

  void take_parents(const py::tuple& parents, unsigned arity);
  void take_slots(const py::tuple& slots, unsigned arity);
  void take_column(const RecordColumn& column, const py::tuple& cells);

  std::vector<std::uint32_t> child_counts_;
  std::vector<std::uint8_t> slots_;
  std::vector<HeldColumn> held_;
  std::vector<ColumnArray> columns_;
};

// About how much memory `lists_of` takes. This one needs no GIL.
std::uint64_t size_as_lists(const Schema& schema, const TreeArrays& tree);

// The three arguments that would make this tree a ListedTree.
py::tuple lists_of(const Schema& schema, const TreeArrays& tree);

}  // namespace treepack::python
