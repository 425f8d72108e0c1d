#include "arrow/reading/shape_columns.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "arrow/array_data.h"

namespace treepack {
namespace {

// A tree on its way into an array.
struct TreeRows {
  std::int32_t* numbers() const { return out.values.as<std::int32_t>() + first; }
  std::int32_t size() const { return static_cast<std::int32_t>(shape.node_count()); }

  ShapeView shape;
  std::int64_t number;
  ArrayData& out;
  std::size_t first;
  std::int32_t* scratch;  // For two more than the tree's nodes.
};

// Each node puts its number on a stack once for each child, and takes its parent's off.
void find_parents(const TreeRows& tree, std::int32_t* parents) {
  std::int32_t* top = tree.scratch;
  *top = -1;
  for (std::int32_t node = 0; node < tree.size(); ++node) {
    const std::uint32_t children = tree.shape.child_counts[node];
    parents[node] = *top;
    // Writing two, needed or not, spares binary trees a branch that cannot be predicted.
    top[0] = top[1] = node;
    if (children > 2) std::fill(top + 2, top + children, node);
    top += children;
    --top;
  }
}

void put_tree_number(const TreeRows& tree) {
  std::fill_n(tree.out.values.as<std::int64_t>() + tree.first, tree.size(), tree.number);
}

void put_node(const TreeRows& tree) { std::iota(tree.numbers(), tree.numbers() + tree.size(), 0); }

void put_parent(const TreeRows& tree) {
  find_parents(tree, tree.numbers());
  tree.out.validity.clear_bit(tree.first);
}

void put_slot(const TreeRows& tree) {
  const std::int32_t nulls = tree.shape.arity == kOrdered ? tree.size() : 1;
  std::ranges::copy(tree.shape.slots, tree.numbers());
  std::fill_n(tree.numbers(), nulls, -1);
  for (std::int32_t node = 0; node < nulls; ++node) tree.out.validity.clear_bit(tree.first + node);
}

void put_depth(const TreeRows& tree) {
  std::int32_t* const cells = tree.numbers();
  find_parents(tree, cells);
  cells[0] = 0;
  for (std::int32_t node = 1; node < tree.size(); ++node) cells[node] = cells[cells[node]] + 1;
}

void put_is_leaf(const TreeRows& tree) {
  for (std::int32_t node = 0; node < tree.size(); ++node) {
    if (tree.shape.child_counts[node] == 0) tree.out.values.set_bit(tree.first + node);
  }
}

void put_subtree_size(const TreeRows& tree) {
  std::int32_t* const sizes = tree.numbers();
  for (std::int32_t node = tree.size(); node-- > 0;) {
    std::int32_t end = node + 1;
    for (std::uint32_t left = tree.shape.child_counts[node]; left > 0; --left) end += sizes[end];
    sizes[node] = end - node;
  }
}

void put_own_number(const TreeRows& tree) {
  tree.out.values.as<std::int64_t>()[tree.first] = tree.number;
}

void put_node_count(const TreeRows& tree) { *tree.numbers() = tree.size(); }

struct ShapeColumn {
  TableColumn described() const { return {std::string(name), type}; }

  std::string_view name;
  CellType type;
  void (*put)(const TreeRows&);
};

std::span<const ShapeColumn> shape_columns_of(Scope table) {
  static constexpr ShapeColumn kOfNodes[] = {{"tree", CellType::int64, put_tree_number},
                                             {"node", CellType::int32, put_node},
                                             {"parent", CellType::int32, put_parent},
                                             {"slot", CellType::int32, put_slot},
                                             {"depth", CellType::int32, put_depth},
                                             {"is_leaf", CellType::boolean, put_is_leaf},
                                             {"subtree_size", CellType::int32, put_subtree_size}};
  static constexpr ShapeColumn kOfTrees[] = {{"tree", CellType::int64, put_own_number},
                                             {"nodes", CellType::int32, put_node_count}};
  if (table == Scope::node) return kOfNodes;
  return kOfTrees;
}

}  // namespace

std::vector<TableColumn> first_columns(Scope table, unsigned arity) {
  const std::size_t count = table == Scope::tree ? 2 : arity == kOrdered ? 3 : 4;
  std::vector<TableColumn> columns;
  for (const ShapeColumn& column : shape_columns_of(table).first(count)) {
    columns.push_back(column.described());
  }
  return columns;
}

std::vector<std::string_view> shape_column_names(Scope table) {
  std::vector<std::string_view> names;
  for (const ShapeColumn& column : shape_columns_of(table)) names.push_back(column.name);
  return names;
}

std::optional<TableColumn> find_shape_column(Scope table, std::string_view name) {
  for (const ShapeColumn& column : shape_columns_of(table)) {
    if (column.name == name) return column.described();
  }
  return std::nullopt;
}

Array shape_array(std::string_view name, const Shapes& shapes, const RowChoice& rows,
                  Budget& budget) {
  const ShapeColumn& column =
      *std::ranges::find(shape_columns_of(rows.scope()), name, &ShapeColumn::name);
  ArrayData out{.type = column.type, .size = rows.size()};
  out.validity = Buffer::of_bits(out.size, true, budget);
  out.values = column.type == CellType::boolean
                   ? Buffer::of_bits(out.size, false, budget)
                   : Buffer(out.size, column.type == CellType::int64 ? 8 : 4, budget);
  // Little of it is ever touched, unless a tree is very deep or wide.
  Budget while_it_lasts = budget;
  Buffer scratch(out.size + 3, sizeof(std::int32_t), while_it_lasts);
  std::size_t first = 0;
  for (std::uint32_t at = 0; at < rows.trees().count; ++at) {
    const std::uint32_t tree = rows.trees()[at];
    const ShapeView shape = shapes.tree(tree);
    const std::size_t count = rows.scope() == Scope::node ? shape.node_count() : 1;
    const auto number = static_cast<std::int64_t>(rows.trees().first_in_file + tree);
    if (count > 0) column.put({shape, number, out, first, scratch.as<std::int32_t>() + 1});
    first += count;
  }
  return ArrayData::wrap(std::move(out));
}

}  // namespace treepack
