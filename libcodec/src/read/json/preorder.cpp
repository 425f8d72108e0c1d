#include "read/json/preorder.h"

#include "shape/topology.h"

namespace treepack {
namespace {

template <class T>
void move_rows(std::vector<T>& values, const std::vector<std::uint32_t>& new_rows) {
  std::vector<T> moved(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) moved[new_rows[row]] = values[row];
  values = std::move(moved);
}

}  // namespace

void put_left_children_first(BlockDraft& draft) {
  Shapes& shapes = draft.shapes;
  const Topology topology(shapes);
  std::vector<std::uint32_t> new_rows(shapes.node_count());
  for (std::uint32_t node = 0; node < shapes.node_count(); ++node) {
    const std::uint32_t parent = topology.parents[node];
    if (parent == kNoNode) {
      new_rows[node] = node;
    } else if (shapes.slots[node] == 0) {
      new_rows[node] = new_rows[parent] + 1;
    } else {
      new_rows[node] = new_rows[parent] + topology.sizes[parent] - topology.sizes[node];
    }
  }
  move_rows(shapes.child_counts, new_rows);
  move_rows(shapes.slots, new_rows);
  move_node_rows(new_rows, draft);
}

void move_node_rows(const std::vector<std::uint32_t>& new_rows, BlockDraft& draft) {
  move_rows(draft.node_templates, new_rows);
  for (DraftField& field : draft.fields) {
    if (field.spec.scope != Scope::node) continue;
    for (Token& token : field.tokens) token.row = new_rows[token.row];
  }
}

}  // namespace treepack
