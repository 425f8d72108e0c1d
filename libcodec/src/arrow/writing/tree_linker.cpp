#include "arrow/writing/tree_linker.h"

#include <algorithm>
#include <numeric>

#include "shape/shapes.h"

namespace treepack::writing {

const LinkedTree& TreeLinker::link(const TreeKeys& keys) {
  keys_ = &keys;
  sort_by_id();
  const std::uint32_t root = find_parents();
  const bool has_slots = check_slots(root);
  chain_children(has_slots);
  walk(root, has_slots);
  if (tree_.rows.size() == links_.size()) return tree_;

  // Every other node has a parent, so one that the root does not lead to hangs from a cycle.
  std::vector<bool> is_reached(links_.size());
  for (const std::uint32_t row : tree_.rows) is_reached[row] = true;
  const auto stray = std::find(is_reached.begin(), is_reached.end(), false) - is_reached.begin();
  refuse(row_on_cycle(static_cast<std::uint32_t>(stray)),
         "is its own ancestor: the parents form a cycle");
}

void TreeLinker::sort_by_id() {
  const std::vector<Key>& nodes = keys_->nodes;
  if (place_dense_ids()) return;
  std::iota(by_id_.begin(), by_id_.end(), 0);
  if (!std::ranges::is_sorted(nodes)) {
    std::stable_sort(by_id_.begin(), by_id_.end(), [&](std::uint32_t a, std::uint32_t b) {
      budget_.take_work(2);
      return nodes[a] < nodes[b];
    });
  }
  if (nodes[by_id_[0]].is_null()) {
    table_.refuse_row(keys_->first_row + by_id_[0], "the node is null");
  }
  const auto repeated =
      std::ranges::adjacent_find(by_id_, {}, [&](std::uint32_t row) { return nodes[row]; });
  if (repeated != by_id_.end()) refuse(repeated[1], "is repeated from " + table_row(repeated[0]));
}

// Sorts ids that are distinct and leave no gaps, as most do. False for any others.
bool TreeLinker::place_dense_ids() {
  const std::vector<Key>& nodes = keys_->nodes;
  by_id_.assign(nodes.size(), kNoNode);
  const Key least = std::ranges::min(nodes);
  for (std::uint32_t row = 0; row < nodes.size(); ++row) {
    const std::uint64_t rank = nodes[row].bits - least.bits;
    if (least.is_null() || rank >= nodes.size() || by_id_[rank] != kNoNode) return false;
    by_id_[rank] = row;
  }
  return true;
}

std::uint32_t TreeLinker::row_of(Key node) const {
  const auto id_of = [&](std::uint32_t row) { return keys_->nodes[row]; };
  const std::uint64_t rank_if_dense = node.bits - id_of(by_id_[0]).bits;
  if (rank_if_dense < by_id_.size() && id_of(by_id_[rank_if_dense]) == node) {
    return by_id_[rank_if_dense];
  }
  budget_.take_work(32);
  const auto found = std::ranges::lower_bound(by_id_, node, {}, id_of);
  return found != by_id_.end() && id_of(*found) == node ? *found : kNoNode;
}

std::uint32_t TreeLinker::find_parents() {
  links_.assign(by_id_.size(), {kNoNode, kNoNode, kNoNode, 0});
  std::uint32_t root = kNoNode;
  for (std::uint32_t row = 0; row < links_.size(); ++row) {
    budget_.take_work(8);
    const Key parent = keys_->parents[row];
    if (!parent.is_null()) links_[row].parent = row_of(parent);
    if (links_[row].parent != kNoNode) continue;
    if (!parent.is_null() && parent != Key::of(std::int64_t{-1})) {
      refuse(row, "has the parent " + parent.text() +
                      ", which is missing; if it is elsewhere in the table, sort that by tree");
    }
    if (root != kNoNode) refuse(row, "is a second root, after that of " + table_row(root));
    root = row;
  }
  if (root == kNoNode) {
    refuse(row_on_cycle(0),
           "is its own ancestor, and the tree has no root, which is a node with a null parent");
  }
  return root;
}

// Returns whether the children have slots.
bool TreeLinker::check_slots(std::uint32_t root) const {
  const std::vector<Key>& slots = keys_->slots;
  if (slots.size() < 2) return false;
  const std::uint32_t first = root == 0 ? 1 : 0;
  for (std::uint32_t row = first; row < slots.size(); ++row) {
    if (row == root) continue;
    const Key slot = slots[row];
    if (slot.is_null() != slots[first].is_null()) {
      refuse(slot.is_null() ? row : first, "has no slot, though other children in the tree have");
    }
    if (slot.bits >= kMaxArity) {
      refuse(row, "has slot " + slot.text() + ", which is not from 0 to " +
                      std::to_string(kMaxArity - 1));
    }
  }
  return !slots[first].is_null();
}

// From the last id back, so that a child's place is usually at the front of its siblings.
void TreeLinker::chain_children(bool by_slot) {
  const std::vector<Key>& slots = keys_->slots;
  for (auto at = by_id_.rbegin(); at != by_id_.rend(); ++at) {
    const std::uint32_t row = *at;
    if (links_[row].parent == kNoNode) continue;
    Links& parent = links_[links_[row].parent];
    ++parent.children;
    std::uint32_t* next = &parent.first_child;
    for (; by_slot && *next != kNoNode && slots[*next] <= slots[row];
         next = &links_[*next].next_sibling) {
      budget_.take_work(1);
      if (slots[*next] != slots[row]) continue;
      refuse(std::max(row, *next), "has slot " + slots[row].text() + ", as its sibling in " +
                                       table_row(std::min(row, *next)) + " has");
    }
    links_[row].next_sibling = *next;
    *next = row;
  }
}

void TreeLinker::walk(std::uint32_t root, bool with_slots) {
  tree_.rows.clear();
  tree_.child_counts.clear();
  tree_.slots.clear();
  for (std::uint32_t row = root; row != kNoNode;) {
    budget_.take_work(4);
    tree_.rows.push_back(row);
    tree_.child_counts.push_back(links_[row].children);
    if (with_slots) {
      tree_.slots.push_back(row == root ? 0 : static_cast<std::uint8_t>(keys_->slots[row].bits));
    }
    if (links_[row].first_child != kNoNode) {
      row = links_[row].first_child;
      continue;
    }
    while (row != root && links_[row].next_sibling == kNoNode) row = links_[row].parent;
    row = links_[row].next_sibling;
  }
}

// The first that the ancestors of `start` come back to.
std::uint32_t TreeLinker::row_on_cycle(std::uint32_t start) const {
  std::vector<bool> is_passed(links_.size());
  std::uint32_t row = start;
  for (; !is_passed[row]; row = links_[row].parent) is_passed[row] = true;
  return row;
}

std::string TreeLinker::table_row(std::uint32_t row) const {
  return "row " + std::to_string(keys_->first_row + row);
}

void TreeLinker::refuse(std::uint32_t row, const std::string& fault) const {
  table_.refuse_row(keys_->first_row + row, "node " + keys_->nodes[row].text() + " of tree " +
                                                keys_->tree.text() + " " + fault);
}

}  // namespace treepack::writing
