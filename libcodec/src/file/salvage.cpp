#include "file/salvage.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/budget.h"
#include "base/failure.h"
#include "base/io.h"
#include "file/file_index.h"

namespace treepack {
namespace {

// Its entry in a map, and in the ledgers that are made from that.
constexpr std::uint64_t kBytesPerFrame = 256;
// Keeps sums of tree numbers within 64 bits.
constexpr std::uint64_t kLargestNumber = std::uint64_t{1} << 48;

std::optional<FrameHeader> frame_header_in(std::string_view bytes) {
  if (!bytes.starts_with(kFrameMarker)) return std::nullopt;
  const auto header = if_valid([&] { return parse_frame_header(bytes); });
  if (!header || !*header) return std::nullopt;
  const bool is_possible =
      std::max({(*header)->sequence, (*header)->first_tree, (*header)->trees}) < kLargestNumber;
  return is_possible ? *header : std::nullopt;
}

bool has_stream_header(std::string_view bytes, std::uint64_t offset) {
  return bytes.size() >= kStreamHeaderSize && bytes.starts_with(kStreamMagic) &&
         if_valid([&] { return check_stream_header(bytes, offset), true; });
}

bool can_follow(const FrameHeader& earlier, const FrameHeader& later) {
  const std::uint64_t next_tree = earlier.first_tree + earlier.trees;
  return earlier.kind != FrameKind::trailer &&
         (later.sequence == earlier.sequence + 1 ? later.first_tree == next_tree
                                                 : later.first_tree >= next_tree);
}

class Search {
 public:
  Search(const RandomSource& file, const Limits& limits,
         const std::function<void(FoundStream)>& visit)
      : file_(file), limits_(limits), visit_(visit), rereading_left_(8 * size_of(file)) {}

  void run() {
    for (std::uint64_t at = 0; at < size_of(file_);) {
      const std::string_view bytes = bytes_at(at);
      if (has_stream_header(bytes, at)) {
        start_stream(at);
        stream_->is_tidy = bytes.starts_with(stream_header());
        at = stream_->end = sound_until_ = at + kStreamHeaderSize;
      } else if (const std::optional<FrameHeader> header = frame_header_in(bytes)) {
        at = take_frame({*header, at});
      } else {
        at += std::min(bytes.find(kFrameMarker[0], 1), bytes.size());
      }
    }
    if (stream_) visit_(*std::move(stream_));
  }

 private:
  // At least a frame's header, unless the file ends first. Valid until the next call.
  std::string_view bytes_at(std::uint64_t at) {
    constexpr std::uint64_t kWindow = 4096;
    const std::uint64_t needed = std::min(at + kMaxFrameHeaderSize, size_of(file_));
    if (at < window_start_ || needed > window_start_ + window_.size()) {
      window_ = read_range(file_, at, std::min(at + kWindow, size_of(file_)));
      window_start_ = at;
    }
    return std::string_view(window_).substr(at - window_start_);
  }

  void start_stream(std::uint64_t begin) {
    if (stream_) visit_(*std::move(stream_));
    stream_ = FoundStream{.begin = begin, .is_tidy = false};
  }

  // Returns where to search on.
  std::uint64_t take_frame(FoundFrame found) {
    const bool is_whole = found.end() <= size_of(file_);
    if (is_whole) {
      locating_at(found.offset, [&] {
        Budget::check(found.header.payload_size, "bytes of memory", limits_.memory);
      });
      found.payload_checksum = if_valid([&] { return read_found(file_, found).payload_checksum; });
    }
    add(found);
    if (found.payload_checksum) return sound_until_ = found.end();
    // Bytes may have been cut out of the frame, so that others lie where it claims to. But a value
    // inside it may look like a frame too, and each look costs time.
    if (is_whole && (is_followed(found) || found.header.payload_size > rereading_left_)) {
      return found.end();
    }
    if (is_whole) rereading_left_ -= found.header.payload_size;
    return found.offset + found.header.size;
  }

  bool is_followed(const FoundFrame& found) {
    const std::optional<FrameHeader> next = frame_header_in(bytes_at(found.end()));
    return next && next->sequence == found.header.sequence + 1;
  }

  void add(const FoundFrame& found) {
    if (!belongs(found)) start_stream(found.offset - std::min(found.offset, kStreamHeaderSize));
    auto& frames = stream_->frames;
    stream_->is_tidy &= found.offset == sound_until_ && found.header.sequence == frames.size();
    stream_->end = found.end();
    Budget::check(frames.size() * kBytesPerFrame, "bytes of memory", limits_.memory);
    FoundFrame& kept = frames[found.header.sequence];
    if (!kept.payload_checksum) kept = found;
  }

  // Whether the frame is of the current stream, and not of one whose header is lost.
  bool belongs(const FoundFrame& found) const {
    if (!stream_) return false;
    const auto& frames = stream_->frames;
    const auto next = frames.lower_bound(found.header.sequence);
    if (next != frames.end()) {
      // It is out of place. Damage just before it may have been a trailer and a header.
      if (found.offset != sound_until_) return false;
      const FoundFrame& other = next->second;
      if (next->first == found.header.sequence) {
        return other.header.checksum == found.header.checksum &&
               (!other.payload_checksum || !found.payload_checksum ||
                other.payload_checksum == found.payload_checksum);
      }
      if (!can_follow(found.header, other.header)) return false;
    }
    return next == frames.begin() || can_follow(std::prev(next)->second.header, found.header);
  }

  const RandomSource& file_;
  const Limits& limits_;
  const std::function<void(FoundStream)>& visit_;
  std::uint64_t rereading_left_;
  std::string window_;
  std::uint64_t window_start_ = 0;
  std::uint64_t sound_until_ = 0;  // The end of the last header or frame that was intact.
  std::optional<FoundStream> stream_;
};

}  // namespace

void find_streams(const RandomSource& file, const Limits& limits,
                  const std::function<void(FoundStream)>& visit) {
  Search(file, limits, visit).run();
}

Frame read_found(const RandomSource& file, const FoundFrame& found) {
  return make_frame(found.header, read_range(file, found.offset + found.header.size, found.end()),
                    found.offset);
}

}  // namespace treepack
