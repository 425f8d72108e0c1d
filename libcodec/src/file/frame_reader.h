// Format: container.md, "The container".
// Reads a file's frames from start to end, without seeking.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "file/frame.h"
#include "file/trailer.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// For a reader that must seek in a source that cannot.
std::string read_all(Source& source, const Limits& limits);

// The first `end` bytes of a source that can seek, in order.
class PrefixSource final : public Source {
 public:
  PrefixSource(const RandomSource& source, std::uint64_t end) : source_(source), end_(end) {}
  Result<std::size_t> read(std::span<char> buffer) override;

 private:
  const RandomSource& source_;
  std::uint64_t end_;
  std::uint64_t position_ = 0;
};

class FrameReader {
 public:
  FrameReader(Source& source, const Limits& limits) : source_(source), limits_(limits) {}

  // The next frame of any kind, checked against its checksums and its place in the stream; or
  // nothing, once the file has ended after a trailer.
  std::optional<Frame> next();
  // Bytes of the file taken by what has been returned.
  std::uint64_t offset() const { return offset_; }

 private:
  void buffer_up_to(std::string& buffer, std::uint64_t size);
  FrameHeader read_header();

  Source& source_;
  Limits limits_;
  std::string ahead_;  // Read from the source, and not yet used.
  std::uint64_t offset_ = 0;
  std::uint64_t stream_offset_ = 0;
  std::uint64_t trees_ = 0;
  std::optional<StreamLedger> stream_;
};

}  // namespace treepack
