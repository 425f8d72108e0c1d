// Finds the frames of a damaged file by their markers and checksums, and sorts them into streams.
#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "file/frame.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// A frame whose header is intact.
struct FoundFrame {
  FrameHeader header;
  std::uint64_t offset = 0;
  std::optional<std::uint32_t> payload_checksum;  // Absent if the payload is damaged.

  std::uint64_t end() const { return offset + header.frame_size(); }
};

struct FoundStream {
  // Where its header is, or would be.
  std::uint64_t begin = 0;
  // Where the last thing found of it ends, or claims to.
  std::uint64_t end = 0;
  // By sequence number. Their tree numbers never fall, and only the last can be a trailer.
  std::map<std::uint64_t, FoundFrame> frames;
  // It has its header, and then its frames in order, once each, with nothing between them.
  bool is_tidy = true;
};

// Passes each stream in file order, in time linear in the file's size. Fails with `unsupported` for
// a header or frame of a later version, whose meaning a copy might not keep.
void find_streams(const RandomSource& file, const Limits& limits,
                  const std::function<void(FoundStream)>& visit);

// Requires that the payload was intact.
Frame read_found(const RandomSource& file, const FoundFrame& found);

}  // namespace treepack
