// The nodes of a blob that a search may want, in preorder.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "packed_blob.h"
#include "search_plan.h"

namespace treepack::sqlite {

// Gives every node that the search admits, and perhaps more. Borrows the blob.
class NodeRows {
 public:
  NodeRows(PackedBlob& blob, const Search& search);

  bool done() const { return id_ >= end_; }
  void advance();

  std::int64_t id() const { return id_; }
  std::optional<std::int64_t> parent() const;
  std::int64_t tree() const;
  std::int64_t depth() const { return static_cast<std::int64_t>(block_->depth_of(node_)); }
  std::int64_t position() const { return static_cast<std::int64_t>(block_->position_of(node_)); }
  std::string values(sqlite3* database) const { return block_->values_of(node_, database); }

 private:
  void go_to(std::int64_t id);
  std::int64_t end_of_subtree() const;

  PackedBlob& blob_;
  std::int64_t id_ = 0;
  std::int64_t end_ = 0;
  bool skips_subtrees_ = false;  // So that it visits siblings, or roots.
  std::size_t block_number_ = 0;
  std::shared_ptr<NodeBlock> block_;
  Node node_;
};

}  // namespace treepack::sqlite
