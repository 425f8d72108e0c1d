// Format: blocks.md, "Blocks".
// Decodes a block a column at a time, and no more of it than is asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "block/head.h"
#include "block/stored_block.h"
#include "column/column_section.h"

namespace treepack {

// A failure has the frame's offset. After one, the decoder must not be used.
class BlockDecoder {
 public:
  // Decodes the head and the shapes. Borrows the payload and the budget.
  BlockDecoder(const StoredBlock& stored, Budget& budget);
  BlockDecoder(const BlockDecoder&) = delete;
  BlockDecoder& operator=(const BlockDecoder&) = delete;

  // Every column has its header, but only those that have been decoded may be read.
  const Block& block() const { return block_; }
  // Also decodes what the column depends on.
  void decode(std::uint32_t number);
  void decode_all();
  // A column that has not been decoded in full is left with no values.
  Block finish() &&;

 private:
  bool is_met(const ColumnNeed& need) const;
  std::optional<ColumnNeed> unmet_need_of(std::uint32_t number) const;
  void take_step(std::uint32_t number);

  std::uint64_t offset_;
  Head head_;
  ShapeExtras extras_;
  Block block_;
  std::optional<BlockSoFar> so_far_;
  // These two go by the columns' numbers.
  std::vector<ColumnDecoder> columns_;
  std::vector<std::uint32_t> places_in_head_;
};

}  // namespace treepack
