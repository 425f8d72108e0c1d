// Cuts and joins forests into blocks of about the size that the options ask for.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "file/column_union.h"
#include "file/stream_writer.h"
#include "forest/column.h"

namespace treepack {

// A built forest has no text, so its size is taken as what a terse one would have.
inline constexpr std::uint64_t kBytesPerTree = 2;
inline constexpr std::uint64_t kBytesPerNode = 2;
inline constexpr std::uint64_t kBytesPerValue = 8;
// Keeps a block's counts well within 31 bits, whatever the options say.
inline constexpr std::uint64_t kLargestBlock = std::uint64_t{1} << 30;

class BlockGatherer {
 public:
  // Borrows the options.
  BlockGatherer(const WriteOptions& options, std::function<void(ForestData)> take_block)
      : options_(options), take_block_(std::move(take_block)) {}
  explicit BlockGatherer(StreamWriter& stream)
      : BlockGatherer(stream.options(),
                      [&stream](ForestData block) { stream.write(std::move(block)); }) {}

  void add(const ForestData& forest);
  // Ends the block being gathered, if it has any trees.
  void flush();
  // Blocks that were ended only because columns are not to be mixed.
  std::uint64_t column_changes() const { return column_changes_; }

 private:
  void make_way_for(const ForestData& forest);
  void append(const ForestData& forest, std::uint32_t first, std::uint32_t last);
  std::vector<std::uint32_t> match_columns(const ForestData& forest);

  const WriteOptions& options_;
  std::function<void(ForestData)> take_block_;
  ForestData block_;
  ColumnUnion union_;  // Only if columns are mixed. It then numbers the block's.
  std::uint64_t bytes_ = 0;
  std::uint64_t column_changes_ = 0;
};

}  // namespace treepack
