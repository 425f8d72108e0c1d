#include "file/damaged_tail.h"

#include <algorithm>

#include "base/io.h"
#include "file/file_index.h"
#include "file/salvage.h"
#include "file/trailer.h"

namespace treepack {
namespace {

class SuffixSource final : public RandomSource {
 public:
  SuffixSource(const RandomSource& file, std::uint64_t begin) : file_(file), begin_(begin) {}

  std::uint64_t size() const override { return file_.size() - begin_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return file_.read_at(begin_ + offset, buffer);
  }

 private:
  const RandomSource& file_;
  std::uint64_t begin_;
};

// Whether the trailer lists just the bytes between that header and itself.
bool ends_stream_at(const Frame& trailer, std::uint64_t stream_offset) {
  const auto entries = if_valid([&] { return parse_trailer(trailer); });
  if (!entries) return false;
  std::uint64_t offset = trailer.offset;
  for (const IndexEntry& entry : *entries) {
    if (entry.size > offset) return false;
    offset -= entry.size;
  }
  return offset == stream_offset + kStreamHeaderSize;
}

bool continues_damaged_stream(const RandomSource& tail, const FoundStream& found,
                              const FirstDamage& damage) {
  const std::uint64_t size = size_of(tail);
  const bool has_header =
      read_range(tail, found.begin, std::min(size, found.begin + kStreamMagic.size())) ==
      kStreamMagic;
  if (has_header && damage.offset + found.begin != damage.stream_offset) return false;
  if (found.frames.empty()) return true;
  if (found.frames.begin()->first < damage.sequence) return false;
  // Bytes after a trailer were written after the sync that followed it.
  const FoundFrame& last = found.frames.rbegin()->second;
  return last.header.kind != FrameKind::trailer || last.end() >= size;
}

}  // namespace

bool has_hole(const RandomSource& file, std::uint64_t offset) {
  constexpr std::size_t kShortestHole = 32;
  constexpr std::uint64_t kStep = std::uint64_t{1} << 16;
  const std::string hole(kShortestHole, '\0');
  const std::uint64_t size = size_of(file);
  for (std::uint64_t at = offset; at < size; at += kStep) {
    const std::string bytes = read_range(file, at, std::min(size, at + kStep + kShortestHole));
    // The part of a sector that follows the synced bytes can be of any length.
    if (at == offset && bytes[0] == '\0') return true;
    if (bytes.find(hole) != std::string::npos) return true;
  }
  return false;
}

bool lies_in_unsynced_tail(const RandomSource& file, const FirstDamage& damage,
                           const Limits& limits) {
  // A stream that has its trailer was most likely synced, so only a hole speaks against that.
  if (const std::optional<Frame> trailer = last_trailer(file, limits)) {
    return ends_stream_at(*trailer, damage.stream_offset) && has_hole(file, damage.offset);
  }

  const SuffixSource tail(file, damage.offset);
  std::uint64_t streams = 0;
  bool continues = true;
  find_streams(tail, limits, [&](const FoundStream& found) {
    continues = ++streams == 1 && continues_damaged_stream(tail, found, damage);
  });

  // With no header at its start, it takes a hole and a frame to show that the file is ours at all.
  if (damage.offset == 0 && (streams == 0 || !has_hole(file, 0))) return false;
  return continues;
}

}  // namespace treepack
