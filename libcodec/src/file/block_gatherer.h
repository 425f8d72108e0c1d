// Cuts and joins forests into blocks of about the size that the options ask for.
#pragma once

#include <cstdint>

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
  StreamWriter& stream_;
  ForestData block_;
  std::uint64_t bytes_ = 0;
};

}  // namespace treepack
