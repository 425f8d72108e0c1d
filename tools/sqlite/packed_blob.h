// A blob that cursors read: where its nodes and trees lie, and the blocks decoded so far.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "errors.h"
#include "node_block.h"
#include "sql_value.h"
#include "treepack/file.h"

namespace treepack::sqlite {

// Nodes and trees are numbered from 0 through the blob.
class PackedBlob {
 public:
  // Checks every checksum, so that a query which stops early cannot miss damage.
  PackedBlob(SharedBytes bytes, const Limits& limits);
  PackedBlob(const PackedBlob&) = delete;
  PackedBlob& operator=(const PackedBlob&) = delete;

  const SharedBytes& bytes() const { return bytes_; }
  std::int64_t node_count() const { return first_ids_.back(); }

  // A block's number may be one past the last.
  std::int64_t first_id(std::size_t block) const { return first_ids_[block]; }
  std::int64_t first_tree(std::size_t block) const { return first_trees_[block]; }
  std::size_t block_of(std::int64_t id) const;
  // The nodes in the trees before `tree`, which is not negative.
  std::int64_t nodes_before(std::int64_t tree);

  // A scan holds one block at a time. Lookups that come back to a block make it stay, if it fits
  // an equal share of the limit on memory.
  std::shared_ptr<NodeBlock> block(std::size_t number);

 private:
  struct Slot {
    std::weak_ptr<NodeBlock> in_use;
    std::shared_ptr<NodeBlock> kept;
    std::uint64_t decodings = 0;
  };

  BlockInfo info_of(std::size_t number) const { return must(reader_.block_info(number)); }
  std::shared_ptr<NodeBlock> decode_within_share(std::size_t number);

  SharedBytes bytes_;
  Limits limits_;
  MemorySource source_{bytes_.view()};
  std::vector<std::int64_t> first_ids_;
  FileReader reader_;
  std::vector<std::int64_t> first_trees_;
  std::vector<Slot> slots_;
  std::shared_ptr<NodeBlock> latest_;
};

}  // namespace treepack::sqlite
