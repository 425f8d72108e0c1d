// Format: container.md, "The trailer".
// A stream's trailer: the index of its frames. Its payload is
//
//   size, trees   varints, for each frame
//   checksum      of the frames' payload checksums, if there are several
//   size          of the above, as a varint with its bytes reversed, to be read from the end
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "file/frame.h"

namespace treepack {

struct IndexEntry {
  std::uint64_t size = 0;  // Of the whole frame.
  std::uint64_t trees = 0;

  bool operator==(const IndexEntry&) const = default;
};

// What the frames of a stream add up to. A writer keeps one to make the trailer from, and a
// reader keeps one to check the trailer against.
class StreamLedger {
 public:
  // The header that the next frame must have, but for its payload's size.
  FrameHeader next_header(FrameKind kind, std::uint64_t trees) const {
    return {kind, 0, entries_.size(), trees_, trees};
  }
  void add(IndexEntry entry, std::uint32_t payload_checksum);
  // Adds the next frame, and returns all its bytes.
  std::string add_frame(FrameKind kind, std::uint64_t trees, std::string_view payload);
  std::string trailer_payload() const;

 private:
  std::vector<IndexEntry> entries_;
  std::uint64_t trees_ = 0;
  std::string checksums_;
};

std::vector<IndexEntry> parse_trailer(const Frame& trailer);

// The payload size of the trailer that `tail` ends with, which need hold only its last
// kTrailerTailSize bytes. Unverified until the frame has been read.
inline constexpr std::size_t kTrailerTailSize = 10 + kChecksumSize;
std::uint64_t trailer_payload_size(std::string_view tail);

}  // namespace treepack
