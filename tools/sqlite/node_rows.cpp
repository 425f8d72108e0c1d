#include "node_rows.h"

#include <algorithm>

#include "errors.h"

namespace treepack::sqlite {

NodeRows::NodeRows(PackedBlob& blob, const Search& search) : blob_(blob) {
  if (search.id.empty() || search.parent.empty() || search.tree.empty()) return;
  std::int64_t first = std::max(search.id.first, blob.nodes_before(search.tree.first));
  end_ = std::min(search.id.end, blob.nodes_before(search.tree.end));
  if (search.has_parent) {
    // A child follows its parent, in the same block.
    const std::int64_t last_parent = std::min(search.parent.end, blob.node_count()) - 1;
    first = std::max(first, search.parent.first + 1);
    end_ = last_parent < 0 ? 0 : std::min(end_, blob.first_id(blob.block_of(last_parent) + 1));
  }

  // A range of ids may begin anywhere, so it is not walked by subtrees.
  const bool may_skip = search.id.first == 0 && first < end_;
  if (may_skip && search.has_parent && search.parent.is_single()) {
    go_to(search.parent.first);
    end_ = std::min(end_, end_of_subtree());
    skips_subtrees_ = true;
  } else {
    skips_subtrees_ = may_skip && search.is_root && !search.has_parent;
  }
  go_to(first);
}

void NodeRows::advance() { go_to(skips_subtrees_ ? end_of_subtree() : id_ + 1); }

std::optional<std::int64_t> NodeRows::parent() const {
  const Node parent = node_.parent();
  if (!parent) return std::nullopt;
  return blob_.first_id(block_number_) + static_cast<std::int64_t>(parent.index());
}

std::int64_t NodeRows::tree() const {
  return blob_.first_tree(block_number_) + static_cast<std::int64_t>(block_->tree_of(node_));
}

void NodeRows::go_to(std::int64_t id) {
  id_ = id;
  if (done()) return;
  if (!block_ || id >= blob_.first_id(block_number_ + 1)) {
    block_.reset();
    block_number_ = blob_.block_of(id);
    block_ = blob_.block(block_number_);
  }
  node_ = block_->node(static_cast<std::size_t>(id - blob_.first_id(block_number_)));
  if (!node_) refuse("the blob's index does not match its blocks");
}

std::int64_t NodeRows::end_of_subtree() const {
  return id_ + static_cast<std::int64_t>(node_.subtree_size());
}

}  // namespace treepack::sqlite
