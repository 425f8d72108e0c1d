// Format: container.md, "Metadata".
// The payload of a metadata frame: a key and a value, as sized bytes, any number of times.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "file/frame.h"
#include "treepack/limits.h"
#include "treepack/metadata.h"

namespace treepack {

// Fails with `corrupt` unless it is whole entries.
void check_metadata_payload(std::string_view payload);

// The last value of each key, within a limit on memory.
class MetadataSet {
 public:
  explicit MetadataSet(const Limits& limits) : memory_limit_(limits.memory) {}

  // Fails with `over_limit`, and then changes nothing.
  void set(std::string_view key, std::string_view value);
  // Sets the entries of a metadata frame. Any other kind has none.
  void read(const Frame& frame);

  bool empty() const { return entries_.empty(); }
  const FileMetadata& entries() const { return entries_; }
  // Both leave it empty.
  FileMetadata take();
  std::string take_payload();

 private:
  FileMetadata entries_;
  std::uint64_t memory_ = 0;
  std::uint64_t memory_limit_;
};

}  // namespace treepack
