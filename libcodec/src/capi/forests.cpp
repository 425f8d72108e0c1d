#include <cstring>

#include "capi/boundary.h"

using namespace treepack;
using namespace treepack::capi;

namespace {

std::size_t number_of(Node node) { return node ? node.index() : TREEPACK_NO_NODE; }

Node node_at(const Forest& forest, std::size_t number) {
  if (number >= forest.node_count()) fail(ErrorKind::misuse, "there is no such node");
  return forest.node(number);
}

const ColumnSpec& column_at(const Forest& forest, std::size_t column) {
  if (column >= forest.columns().size()) fail(ErrorKind::misuse, "there is no such column");
  return forest.columns()[column];
}

}  // namespace

treepack_value treepack::capi::value_of(const Value& value, Type type) {
  treepack_value out;
  std::memset(&out, 0, sizeof out);
  out.present = value.index() != 0;
  out.type = static_cast<int>(type);
  std::visit(
      [&]<class T>(const T& held) {
        if constexpr (std::is_same_v<T, std::string_view>) {
          out.as.bytes = {held.data(), held.size()};
        } else if constexpr (!std::is_same_v<T, std::monostate>) {
          std::memcpy(&out.as, &held, sizeof held);
        }
      },
      value);
  return out;
}

treepack_status treepack_forest_new(treepack_context* context, const treepack_schema* schema,
                                    const treepack_tree* tree, treepack_forest** forest) {
  return create(context, forest, [&] {
    std::vector<ColumnArray> columns(required(schema).schema.columns.size());
    return treepack_forest{unwrap(make_forest(schema->schema, arrays_of(required(tree), columns)))};
  });
}

void treepack_forest_free(treepack_forest* forest) { delete forest; }

size_t treepack_forest_tree_count(const treepack_forest* forest) {
  return forest != nullptr ? forest->forest.tree_count() : 0;
}

size_t treepack_forest_node_count(const treepack_forest* forest) {
  return forest != nullptr ? forest->forest.node_count() : 0;
}

size_t treepack_forest_root(const treepack_forest* forest, size_t tree) {
  return number_of(forest != nullptr ? forest->forest.root(tree) : Node());
}

treepack_status treepack_forest_schema(treepack_context* context, const treepack_forest* forest,
                                       treepack_schema** schema) {
  return create(context, schema, [&] {
    Schema made{.arity = required(forest).forest.arity()};
    for (const ColumnSpec& column : forest->forest.columns()) {
      made.columns.push_back({column.name, column.type, column.scope, true});
    }
    return treepack_schema{std::move(made)};
  });
}

treepack_status treepack_forest_node(treepack_context* context, const treepack_forest* forest,
                                     size_t number, treepack_node* node) {
  return call(context, [&] {
    const Node found = node_at(required(forest).forest, number);
    required(node) = {
        number_of(found.parent()), number_of(found.first_child()), number_of(found.next_sibling()),
        found.child_count(),       found.subtree_size(),           found.slot()};
  });
}

treepack_status treepack_forest_path(treepack_context* context, const treepack_forest* forest,
                                     size_t column, const uint32_t** path, size_t* depth,
                                     int* is_list) {
  return call(context, [&] {
    const ColumnSpec& spec = column_at(required(forest).forest, column);
    required(path) = spec.path.data();
    required(depth) = spec.path.size();
    required(is_list) = spec.list ? 1 : 0;
  });
}

treepack_status treepack_forest_value(treepack_context* context, const treepack_forest* forest,
                                      size_t column, size_t row, size_t item,
                                      treepack_value* value) {
  return call(context, [&] {
    const Forest& trees = required(forest).forest;
    const ColumnSpec& spec = column_at(trees, column);
    const bool of_tree = spec.scope == Scope::tree;
    if (of_tree && row >= trees.tree_count()) fail(ErrorKind::misuse, "there is no such tree");
    required(value) = value_of(
        of_tree ? trees.tree_value(row, column, item) : node_at(trees, row).value(column, item),
        spec.type);
  });
}
