// Cuts and joins forests into blocks of about the size that the options ask for.
#pragma once

#include <cstdint>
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
  explicit BlockGatherer(StreamWriter& stream) : stream_(stream) {}

  void add(const ForestData& forest);
  // Ends the block being gathered, if it has any trees.
  void flush();

 private:
  bool can_mix_with(const ForestData& forest) const;
  void append(const ForestData& forest, std::uint32_t first, std::uint32_t last);
  std::vector<std::uint32_t> match_columns(const ForestData& forest);

  StreamWriter& stream_;
  ForestData block_;
  ColumnUnion union_;  // Only if columns are mixed. It then numbers the block's.
  std::uint64_t bytes_ = 0;
};

}  // namespace treepack
