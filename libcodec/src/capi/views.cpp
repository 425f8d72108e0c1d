#include <algorithm>

#include "capi/boundary.h"
#include "capi/reader.h"
#include "treepack/arrow.h"
#include "treepack/tree_view.h"

using namespace treepack;
using namespace treepack::capi;

struct treepack_view {
  TreeView tree;
};

namespace {

// A number that is too large becomes one that no tree has.
std::int32_t to_view_node(std::size_t node) {
  return node <= INT32_MAX ? static_cast<std::int32_t>(node) : TreeView::kNone;
}

std::size_t from_view_node(std::int32_t node) {
  return node == TreeView::kNone ? TREEPACK_NO_NODE : static_cast<std::size_t>(node);
}

treepack_status take_step(treepack_context* context, const treepack_view* view,
                          Result<std::int32_t> (TreeView::*step)(std::int32_t) const,
                          std::size_t node, std::size_t* answer) {
  return call_unwatched(context, [&] {
    required(answer) = from_view_node(unwrap((required(view).tree.*step)(to_view_node(node))));
  });
}

treepack_value first_cell(const Array& array) {
  if (array.list_depth() > 0) fail(ErrorKind::misuse, "the column holds lists");
  const auto as = [&](Type type, const Value& cell) {
    return value_of(array.is_null(0) ? Value() : cell, type);
  };
  switch (array.type()) {
    case CellType::boolean: return as(Type::boolean, array.boolean(0));
    case CellType::int32: return as(Type::int64, std::int64_t{array.numbers<std::int32_t>()[0]});
    case CellType::int64: return as(Type::int64, array.numbers<std::int64_t>()[0]);
    case CellType::uint64: return as(Type::uint64, array.numbers<std::uint64_t>()[0]);
    case CellType::float32: return as(Type::float32, array.numbers<float>()[0]);
    case CellType::float64: return as(Type::float64, array.numbers<double>()[0]);
    default: return as(Type::bytes, array.bytes(0));
  }
}

}  // namespace

treepack_status treepack_view_open(treepack_context* context, const treepack_reader* reader,
                                   uint64_t tree, treepack_view** view) {
  return create(context, view, [&] {
    const TableReader tables =
        unwrap(TableReader::open(required(reader).source, {reader->options}));
    return treepack_view{unwrap(TreeView::open(tables, tree))};
  });
}

treepack_status treepack_view_other_tree(treepack_context* context, const treepack_view* view,
                                         uint64_t tree, treepack_view** other) {
  return create(context, other,
                [&] { return treepack_view{unwrap(required(view).tree.other_tree(tree))}; });
}

void treepack_view_free(treepack_view* view) { delete view; }

size_t treepack_view_node_count(const treepack_view* view) {
  return view != nullptr ? from_view_node(view->tree.node_count()) : 0;
}

treepack_status treepack_view_parent(treepack_context* context, const treepack_view* view,
                                     size_t node, size_t* parent) {
  return take_step(context, view, &TreeView::parent, node, parent);
}

treepack_status treepack_view_first_child(treepack_context* context, const treepack_view* view,
                                          size_t node, size_t* child) {
  return take_step(context, view, &TreeView::first_child, node, child);
}

treepack_status treepack_view_next_sibling(treepack_context* context, const treepack_view* view,
                                           size_t node, size_t* sibling) {
  return take_step(context, view, &TreeView::next_sibling, node, sibling);
}

treepack_status treepack_view_previous_sibling(treepack_context* context, const treepack_view* view,
                                               size_t node, size_t* sibling) {
  return take_step(context, view, &TreeView::previous_sibling, node, sibling);
}

treepack_status treepack_view_depth(treepack_context* context, const treepack_view* view,
                                    size_t node, size_t* depth) {
  return take_step(context, view, &TreeView::depth, node, depth);
}

treepack_status treepack_view_subtree_size(treepack_context* context, const treepack_view* view,
                                           size_t node, size_t* size) {
  return take_step(context, view, &TreeView::subtree_size, node, size);
}

treepack_status treepack_view_slot(treepack_context* context, const treepack_view* view,
                                   size_t node, size_t* slot) {
  return take_step(context, view, &TreeView::slot, node, slot);
}

treepack_status treepack_view_is_ancestor(treepack_context* context, const treepack_view* view,
                                          size_t ancestor, size_t node, int* answer) {
  return call_unwatched(context, [&] {
    required(answer) =
        unwrap(required(view).tree.is_ancestor(to_view_node(ancestor), to_view_node(node))) ? 1 : 0;
  });
}

treepack_status treepack_view_common_ancestor(treepack_context* context, const treepack_view* view,
                                              size_t a, size_t b, size_t* ancestor) {
  return call_unwatched(context, [&] {
    required(ancestor) = from_view_node(
        unwrap(required(view).tree.common_ancestor(to_view_node(a), to_view_node(b))));
  });
}

treepack_status treepack_view_find(treepack_context* context, const treepack_view* view,
                                   const char* column, const void* text, size_t size, size_t* nodes,
                                   size_t capacity, size_t* count) {
  return call(context, [&] {
    const std::vector<std::int32_t> found =
        unwrap(required(view).tree.find(view_of(text, size), column != nullptr ? column : ""));
    required(count) = found.size();
    for (std::size_t at = 0; at < std::min(found.size(), capacity); ++at) {
      (&required(nodes))[at] = from_view_node(found[at]);
    }
    if (found.size() > capacity) fail(ErrorKind::buffer_too_small, "more nodes have the value");
  });
}

treepack_status treepack_view_value(treepack_context* context, const treepack_view* view,
                                    const char* column, size_t node, treepack_value* value) {
  return call(context, [&] {
    const std::int32_t nodes[] = {to_view_node(node)};
    context->value_given = unwrap(required(view).tree.values(&required(column), nodes));
    required(value) = first_cell(*context->value_given);
  });
}

treepack_status treepack_view_values(treepack_context* context, const treepack_view* view,
                                     const char* column, const size_t* nodes, size_t count,
                                     ArrowSchema* type, ArrowArray* values) {
  if (type != nullptr) *type = {};
  if (values != nullptr) *values = {};
  return call(context, [&] {
    std::vector<std::int32_t> chosen(count);
    for (std::size_t at = 0; at < count; ++at) chosen[at] = to_view_node((&required(nodes))[at]);
    const Array array = unwrap(required(view).tree.values(&required(column), chosen));
    unwrap(export_array(array, column, required(type), required(values)));
  });
}

treepack_status treepack_view_subtree(treepack_context* context, const treepack_view* view,
                                      size_t node, treepack_forest** forest) {
  return create(context, forest, [&] {
    return treepack_forest{unwrap(required(view).tree.subtree(to_view_node(node)))};
  });
}
