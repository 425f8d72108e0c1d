// Format: container.md, "Frames".

#include "file/frame.h"

#include "base/bytes.h"
#include "base/checksum.h"
#include "file/metadata_frame.h"
#include "shape/shapes.h"

namespace treepack {
namespace {

// The other four may be ignored by a reader that does not know them.
constexpr unsigned kMustUnderstandFlags = 0x0F;
constexpr std::size_t kLongestVarint = 10;
constexpr std::size_t kHeaderVarints = 4;
// Keeps every sum of sizes and offsets within 64 bits.
constexpr std::uint64_t kLargestPayload = std::uint64_t{1} << 48;

// Whether the two agree for as long as both last.
bool starts_alike(std::string_view bytes, std::string_view magic) {
  return bytes.starts_with(magic) || magic.starts_with(bytes);
}

}  // namespace

std::string stream_header() {
  std::string header(kStreamMagic);
  put_byte(header, kFormatVersion);
  put_byte(header, 0);
  put_word(header, checksum(header));
  return header;
}

void check_stream_header(std::string_view bytes, std::uint64_t offset) {
  if (bytes.empty() || !starts_alike(bytes, kStreamMagic)) {
    if (offset == 0) {
      throw Failure({.kind = ErrorKind::not_treepack,
                     .message = "not a treepack file",
                     .offset = 0,
                     .remedy = Remedy::recover});
    }
    fail_at(ErrorKind::corrupt, offset, "a stream should start here, and does not");
  }
  if (bytes.size() < kStreamHeaderSize) {
    fail_at(ErrorKind::truncated, offset + bytes.size(), "the file ends inside a stream's header");
  }
  ByteReader in(bytes.substr(kStreamMagic.size()));
  const unsigned version = in.byte();
  const unsigned flags = in.byte();
  if (in.word<std::uint32_t>() != checksum(bytes.substr(0, kStreamHeaderSize - kChecksumSize))) {
    fail_at(ErrorKind::corrupt, offset, "a stream's header fails its checksum");
  }
  locating_at(offset, [&] {
    if (version != kFormatVersion) fail_unknown("format version", version);
    if ((flags & kMustUnderstandFlags) != 0)
      fail_unknown("stream flag", flags & kMustUnderstandFlags);
  });
}

std::string encode_frame(const FrameHeader& header, std::string_view payload) {
  std::string frame(kFrameMarker);
  frame.reserve(kMaxFrameHeaderSize + payload.size() + kChecksumSize);
  put_byte(frame, static_cast<unsigned>(header.kind));
  for (const std::uint64_t field :
       {std::uint64_t{payload.size()}, header.sequence, header.first_tree, header.trees}) {
    put_varint(frame, field);
  }
  const std::uint32_t header_checksum = checksum(frame);
  put_word(frame, header_checksum);
  frame += payload;
  put_word(frame, checksum(payload, header_checksum));
  return frame;
}

std::optional<FrameHeader> parse_frame_header(std::string_view bytes) {
  require(starts_alike(bytes, kFrameMarker), "a frame should start here, and does not");
  std::size_t size = kFrameMarker.size() + 1;
  for (std::size_t field = 0; field < kHeaderVarints; ++field) {
    for (std::size_t length = 1;; ++length) {
      if (size >= bytes.size()) return std::nullopt;
      if ((bytes[size++] & 0x80) == 0) break;
      require(length < kLongestVarint, "a frame's header is damaged");
    }
  }
  if (bytes.size() < size + kChecksumSize) return std::nullopt;
  const auto stated = load<std::uint32_t>(bytes.data() + size);
  require(stated == checksum(bytes.substr(0, size)), "a frame's header fails its checksum");
  ByteReader in(bytes.substr(kFrameMarker.size()));
  const FrameHeader header{static_cast<FrameKind>(in.byte()),
                           in.varint(),
                           in.varint(),
                           in.varint(),
                           in.varint(),
                           size + kChecksumSize,
                           stated};
  require(header.payload_size < kLargestPayload, "a frame's size is out of range");
  return header;
}

Frame make_frame(const FrameHeader& header, std::string body, std::uint64_t offset) {
  const auto stated = load<std::uint32_t>(body.data() + header.payload_size);
  body.resize(header.payload_size);
  locating_at(offset, [&] {
    require(stated == checksum(body, header.checksum), "a frame's payload fails its checksum");
    if (header.kind == FrameKind::block) {
      return require(header.trees <= kMaxNodes, "a block has too many trees");
    }
    if (header.kind != FrameKind::trailer && header.kind < FrameKind::first_skippable) {
      fail_unknown("frame kind", static_cast<unsigned>(header.kind));
    }
    require(header.trees == 0, "a frame that is not a block has trees");
    if (header.kind == FrameKind::metadata) check_metadata_payload(body);
  });
  return {header, std::move(body), stated, offset};
}

}  // namespace treepack
