// Bytes in memory that are read as if from a disk, with a count of how many.
#pragma once

#include <cstdint>
#include <string_view>

#include "treepack/io.h"

namespace treepack::bench {

class CountingSource final : public RandomSource {
 public:
  explicit CountingSource(std::string_view bytes) : source_(bytes) {}

  std::uint64_t size() const override { return source_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    bytes_read += buffer.size();
    return source_.read_at(offset, buffer);
  }

  mutable std::uint64_t bytes_read = 0;

 private:
  MemorySource source_;
};

}  // namespace treepack::bench
