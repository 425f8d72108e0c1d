// Cuts and joins forests into blocks of about the size that the options ask for.
#pragma once

#include <cstdint>

#include "file/stream_writer.h"
#include "forest/column.h"

namespace treepack {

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
