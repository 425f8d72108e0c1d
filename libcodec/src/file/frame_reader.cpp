// Format: container.md, "The container".

#include "file/frame_reader.h"

#include <algorithm>

#include "base/budget.h"
#include "base/failure.h"
#include "base/io.h"

namespace treepack {

std::string read_all(Source& source, const Limits& limits) {
  constexpr std::size_t kChunk = std::size_t{1} << 16;
  std::string bytes;
  for (std::size_t count = 1; count > 0;) {
    const std::size_t size = bytes.size();
    Budget::check(size, "bytes of memory", limits.memory);
    bytes.resize(size + kChunk);
    count = read_some(source, std::span(bytes).subspan(size));
    bytes.resize(size + count);
  }
  return bytes;
}

Result<std::size_t> PrefixSource::read(std::span<char> buffer) {
  return guarded([&] {
    const std::size_t count = std::min<std::uint64_t>(buffer.size(), end_ - position_);
    if (count > 0) read_at(source_, position_, buffer.first(count));
    position_ += count;
    return count;
  });
}

// The buffer grows only as bytes arrive, so a size that a header merely claims costs nothing.
void FrameReader::buffer_up_to(std::string& buffer, std::uint64_t size) {
  constexpr std::size_t kFirstStep = std::size_t{1} << 18;
  std::size_t filled = buffer.size();
  while (filled < size) {
    if (filled == buffer.size()) {
      buffer.resize(std::min<std::uint64_t>(size, std::max(filled * 2, kFirstStep)));
    }
    const std::size_t count = read_some(source_, std::span(buffer).subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  buffer.resize(filled);
}

FrameHeader FrameReader::read_header() {
  buffer_up_to(ahead_, kMaxFrameHeaderSize);
  if (ahead_.empty()) fail(ErrorKind::truncated, "the file ends before its trailer");
  const std::optional<FrameHeader> header = parse_frame_header(ahead_);
  if (!header) fail(ErrorKind::truncated, "the file ends inside a frame's header");
  const FrameHeader expected = stream_->next_header(header->kind, header->trees);
  if (header->sequence != expected.sequence) {
    fail(ErrorKind::corrupt, "frame " + std::to_string(header->sequence) + " stands where frame " +
                                 std::to_string(expected.sequence) + " should");
  }
  require(header->first_tree == expected.first_tree, "a frame's first tree does not follow on");
  Budget::check(header->payload_size, "bytes of memory", limits_.memory);
  return *header;
}

std::optional<Frame> FrameReader::next() {
  if (!stream_) {
    buffer_up_to(ahead_, kStreamHeaderSize);
    if (ahead_.empty() && offset_ > 0) return std::nullopt;
    check_stream_header(ahead_, offset_);
    ahead_.erase(0, kStreamHeaderSize);
    stream_offset_ = offset_;
    offset_ += kStreamHeaderSize;
    stream_.emplace();
  }
  const FrameHeader header = locating_at(offset_, [&] { return read_header(); });
  const std::uint64_t body_size = header.payload_size + kChecksumSize;
  std::string body = ahead_.substr(header.size, body_size);
  ahead_.erase(0, header.size + body.size());
  buffer_up_to(body, body_size);
  if (body.size() < body_size) {
    fail_at(ErrorKind::truncated, offset_ + header.size + body.size(),
            "the file ends inside a frame");
  }
  Frame frame = make_frame(header, std::move(body), offset_);
  frame.stream_offset = stream_offset_;
  frame.first_tree = trees_;
  if (header.kind != FrameKind::trailer) {
    stream_->add({header.frame_size(), header.trees}, frame.payload_checksum);
  } else if (frame.payload == stream_->trailer_payload()) {
    stream_.reset();
  } else {
    fail_at(ErrorKind::corrupt, offset_, "the trailer does not match the frames before it");
  }
  offset_ += header.frame_size();
  trees_ += header.trees;
  return frame;
}

}  // namespace treepack
