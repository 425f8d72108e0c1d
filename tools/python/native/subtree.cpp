#include "subtree.h"

#include <numeric>
#include <span>
#include <string_view>

#include "failure.h"
#include "treepack/arrow.h"
#include "watch.h"

namespace treepack::python {
namespace {

std::string bytes_of(std::span<const std::int32_t> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

TypedArray first_column(const char* name, const std::vector<std::int32_t>& cells) {
  return assemble({"i", name, std::ssize(cells), 0, {"", bytes_of(cells)}}, {});
}

TypedArray value_column(const Array& values, const std::string& name) {
  TypedArray typed;
  cli::take(export_array(values, name, *typed.schema, *typed.array));
  return typed;
}

// In Arrow's form: the number of pairs, and then each string after its length.
std::string arity_metadata(unsigned arity) {
  const auto counted = [](std::size_t count) {
    const auto number = static_cast<std::int32_t>(count);
    return bytes_of({&number, 1});
  };
  const std::string key = "treepack.arity";
  const std::string value = std::to_string(arity);
  return counted(1) + counted(key.size()) + key + counted(value.size()) + value;
}

}  // namespace

TypedArray subtree_nodes(const TreeView& view, std::int32_t root, unsigned arity,
                         const Renamings& columns) {
  const auto size = static_cast<std::size_t>(cli::take(view.subtree_size(root)));
  std::vector<std::int32_t> cells(size);
  std::vector<TypedArray> arrays;
  arrays.push_back(first_column("tree", cells));
  std::vector<std::int32_t> nodes(size);
  std::iota(nodes.begin(), nodes.end(), root);
  arrays.push_back(first_column("node", nodes));

  const auto add_steps = [&](const char* name, auto step) {
    for_each_watched(size, [&](std::size_t at) { cells[at] = cli::take((view.*step)(nodes[at])); });
    cells[0] = TreeView::kNone;
    arrays.push_back(first_column(name, cells));
  };
  add_steps("parent", &TreeView::parent);
  if (arity != kOrdered) add_steps("slot", &TreeView::slot);
  for (const auto& [name, written] : columns) {
    arrays.push_back(value_column(cli::take(view.values(name, nodes)), written));
  }
  ArrayParts batch{"+s", "", std::ssize(nodes), 0, {""}};
  if (arity != kOrdered) batch.metadata = arity_metadata(arity);
  return assemble(std::move(batch), std::move(arrays));
}

TypedArray subtree_trees(const TreeView& view, const Renamings& columns) {
  std::vector<TypedArray> arrays;
  arrays.push_back(first_column("tree", {0}));
  for (const auto& [name, written] : columns) {
    arrays.push_back(value_column(cli::take(view.tree_value(name)), written));
  }
  return assemble({"+s", "", 1, 0, {""}}, std::move(arrays));
}

}  // namespace treepack::python
