// Format: container.md, "Frames".
// The container's units. A stream is a header, frames, and a last frame that is its trailer.
//
//   header:  89 'T' 'P' 'K'  version  flags  checksum
//   frame:   89 'F'  kind  payload-size sequence first-tree trees (varints)  checksum
//            payload  checksum
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/progress.h"
#include "block/stored_block.h"

namespace treepack {

inline constexpr std::string_view kStreamMagic = "\x89TPK";
inline constexpr std::string_view kFrameMarker = "\x89\x46";
inline constexpr std::uint8_t kFormatVersion = 1;
inline constexpr std::size_t kChecksumSize = 4;
inline constexpr std::size_t kStreamHeaderSize = 10;
inline constexpr std::size_t kMaxFrameHeaderSize = 3 + 4 * 10 + kChecksumSize;

// Kinds from 0x80 up may be skipped by a reader that does not know them.
enum class FrameKind : std::uint8_t {
  block = 1,
  trailer = 2,
  first_skippable = 0x80,
  metadata = 0xCD
};

struct FrameHeader {
  FrameKind kind = FrameKind::block;
  std::uint64_t payload_size = 0;
  std::uint64_t sequence = 0;    // Frames before this one in its stream.
  std::uint64_t first_tree = 0;  // Trees before it in its stream.
  std::uint64_t trees = 0;

  // Known once it has been parsed.
  std::size_t size = 0;
  std::uint32_t checksum = 0;

  std::uint64_t frame_size() const { return size + payload_size + kChecksumSize; }
};

// A frame whose checksums hold.
struct Frame {
  FrameHeader header;
  std::string payload;
  std::uint32_t payload_checksum = 0;
  std::uint64_t offset = 0;         // In the file.
  std::uint64_t stream_offset = 0;  // Of its stream's header.
  std::uint64_t first_tree = 0;     // Counted through the whole file.

  // A view, for a frame that is a block.
  operator StoredBlock() const { return {payload, header.trees, offset, offset + header.size}; }
};

inline Progress progress_of(const Frame& frame) {
  return {frame.header.trees, frame.header.frame_size()};
}

std::string stream_header();
// `bytes` is what the file has from `offset` on, or at least a header's worth of it.
void check_stream_header(std::string_view bytes, std::uint64_t offset);

// The whole frame. The header's payload size is taken from `payload`.
std::string encode_frame(const FrameHeader& header, std::string_view payload);
// Nothing if `bytes` ends before the header does. Fails with `corrupt` if it is no frame header.
std::optional<FrameHeader> parse_frame_header(std::string_view bytes);
// Takes a payload followed by its checksum, and checks it. Also refuses a kind that is neither
// known nor skippable, and metadata that is not whole entries.
Frame make_frame(const FrameHeader& header, std::string body, std::uint64_t offset);

}  // namespace treepack
