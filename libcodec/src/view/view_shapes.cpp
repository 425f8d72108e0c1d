// The half of treepack/tree_view.h that opens a tree and walks it.
#include <algorithm>
#include <utility>

#include "arrow/reading/table_states.h"
#include "view/view_state.h"

namespace treepack {
namespace {

// A step does no floating-point arithmetic, and is too short to pay for `guarded`.
template <class Step>
auto stepping(const TreeViewState& view, Step step) noexcept {
  return caught([&] {
    return locating_at(view.block->place().offset,
                       [&] { return step(view, view.block->shapes()); });
  });
}

}  // namespace

TreeViewState::TreeViewState(std::shared_ptr<const Tables> of_file,
                             std::shared_ptr<const ViewBlock> holder, std::uint32_t tree_in_block)
    : tables(std::move(of_file)), block(std::move(holder)), tree(tree_in_block) {
  locating_at(block->place().offset, [&] {
    root = block->shapes().tree_start(tree);
    const std::uint32_t end = block->shapes().tree_start(tree + 1);
    require(root <= end, "a tree ends before it starts");
    size = end - root;
  });
}

std::shared_ptr<const Tables> TreeViewState::tables_of(const TableReader& reader) {
  return reader.state_;
}

TreeView TreeViewState::open(std::shared_ptr<const Tables> tables, std::uint64_t tree,
                             std::shared_ptr<const ViewBlock> likely) {
  if (!likely || tree - likely->place().first_tree >= likely->place().trees) {
    const BlockStore& store = tables->store();
    const std::size_t number = store.block_of(tree);
    likely = std::make_shared<const ViewBlock>(store, number, ViewBlock::fetch(store, number));
    report_progress({likely->place().trees, likely->place().size});
  }
  const auto in_block = static_cast<std::uint32_t>(tree - likely->place().first_tree);
  return TreeView(
      std::make_shared<const TreeViewState>(std::move(tables), std::move(likely), in_block));
}

TreeView::TreeView(std::shared_ptr<const TreeViewState> state) noexcept
    : state_(std::move(state)) {}

Result<TreeView> TreeView::open(const TableReader& reader, std::uint64_t tree) noexcept {
  return guarded(
      [&] { return TreeViewState::open(TreeViewState::tables_of(reader), tree, nullptr); });
}

Result<TreeView> TreeView::other_tree(std::uint64_t tree) const noexcept {
  return guarded([&] { return TreeViewState::open(state_->tables, tree, state_->block); });
}

std::int32_t TreeView::node_count() const noexcept {
  return static_cast<std::int32_t>(state_->size);
}

unsigned TreeView::arity() const noexcept { return state_->block->shapes().arity(); }

Result<std::int32_t> TreeView::parent(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const Parentheses::Place place = view.find(node);
    return place.depth == 0 ? kNone : view.in_tree(shapes.ancestor(place, place.depth - 1).node);
  });
}

Result<std::int32_t> TreeView::first_child(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const Parentheses::Place place = view.find(node);
    return shapes.has_child(place) ? view.in_tree(place.node + 1) : kNone;
  });
}

Result<std::int32_t> TreeView::next_sibling(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const Parentheses::Place place = view.find(node);
    const std::uint32_t end = shapes.subtree_end(place);
    return shapes.has_next_sibling(place, end) ? view.in_tree(end) : kNone;
  });
}

Result<std::int32_t> TreeView::previous_sibling(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const std::uint32_t found = shapes.previous_sibling(view.find(node));
    return found == kNoNode ? kNone : view.in_tree(found);
  });
}

Result<std::int32_t> TreeView::depth(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses&) {
    return static_cast<std::int32_t>(view.find(node).depth);
  });
}

Result<std::int32_t> TreeView::subtree_size(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    return view.in_tree(shapes.subtree_end(view.find(node)) - 1) - node + 1;
  });
}

Result<std::int32_t> TreeView::slot(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    return static_cast<std::int32_t>(shapes.slot(view.in_block(node)));
  });
}

Result<bool> TreeView::is_ancestor(std::int32_t ancestor, std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const std::uint32_t below = view.in_block(node);
    return view.in_block(ancestor) <= below && below < shapes.subtree_end(view.find(ancestor));
  });
}

Result<std::int32_t> TreeView::common_ancestor(std::int32_t a, std::int32_t b) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    const Parentheses::Place first = view.find(std::min(a, b));
    return a == b ? a : view.in_tree(shapes.common_ancestor(first, view.find(std::max(a, b))).node);
  });
}

Result<std::vector<std::int32_t>> TreeView::children(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    Budget budget(view.tables->store().limits());
    std::vector<std::int32_t> found;
    const Parentheses::Place place = view.find(node);
    Parentheses::Place child{place.node + 1, place.depth + 1};
    for (bool exists = shapes.has_child(place); exists;) {
      budget.take_memory(2, sizeof(std::int32_t));
      budget.take_work(16);
      found.push_back(view.in_tree(child.node));
      const std::uint32_t end = shapes.subtree_end(child);
      exists = shapes.has_next_sibling(child, end);
      child.node = end;
    }
    return found;
  });
}

Result<std::vector<std::int32_t>> TreeView::lineage(std::int32_t node) const noexcept {
  return stepping(*state_, [&](const TreeViewState& view, const Parentheses& shapes) {
    Budget budget(view.tables->store().limits());
    Parentheses::Place place = view.find(node);
    budget.take_memory(place.depth + 1ULL, sizeof(std::int32_t));
    std::vector<std::int32_t> found{node};
    found.reserve(place.depth + 1ULL);
    while (place.depth > 0) {
      budget.take_work(16);
      place = shapes.ancestor(place, place.depth - 1);
      found.push_back(view.in_tree(place.node));
    }
    return found;
  });
}

}  // namespace treepack
