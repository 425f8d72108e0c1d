// Format: container.md, "Reading from the end".

#include "file/file_index.h"

#include <algorithm>
#include <utility>

#include "base/budget.h"
#include "base/failure.h"
#include "base/io.h"
#include "file/trailer.h"

namespace treepack {
namespace {

constexpr std::uint64_t kIndexBytesPerFrame = 2 * sizeof(FramePlace);

// A header's size varies, so each place that could start one is tried.
std::optional<Frame> find_trailer(const RandomSource& source, std::uint64_t end, Budget& budget) {
  if (end < kSmallestFrame) return std::nullopt;
  const auto back = [&](std::uint64_t distance) { return end - std::min(end, distance); };
  const std::string tail = read_range(source, back(kTrailerTailSize), end);
  const auto payload_size = if_valid([&] { return trailer_payload_size(tail); });
  if (!payload_size || *payload_size + kSmallestFrame > end) return std::nullopt;
  const std::uint64_t body = back(*payload_size + kChecksumSize);
  const std::uint64_t window = back(end - body + kMaxFrameHeaderSize);
  const std::string bytes = read_range(source, window, body);
  for (std::size_t at = bytes.find(kFrameMarker); at != std::string::npos;
       at = bytes.find(kFrameMarker, at + 1)) {
    const auto parsed =
        if_valid([&] { return parse_frame_header(std::string_view(bytes).substr(at)); });
    if (!parsed || !*parsed) continue;
    const FrameHeader& header = **parsed;
    if (header.kind != FrameKind::trailer || window + at + header.frame_size() != end) continue;
    // Two bytes of it can make an entry, which is freed, and a place, in an array that doubles.
    Budget::check(header.payload_size * (1 + sizeof(IndexEntry)), "bytes of memory",
                  budget.limits().memory);
    budget.take_memory(std::min(header.sequence, header.payload_size / 2), kIndexBytesPerFrame);
    return make_frame(header, read_range(source, window + at + header.size, end), window + at);
  }
  return std::nullopt;
}

// Appends the places of the stream that `trailer` ends, last first. Returns where it starts.
std::uint64_t add_stream(const Frame& trailer, std::vector<FramePlace>& places) {
  const std::vector<IndexEntry> entries = parse_trailer(trailer);
  const std::size_t first = places.size();
  std::uint64_t offset = trailer.offset;
  std::uint64_t trees = trailer.header.first_tree;
  for (std::size_t sequence = entries.size(); sequence-- > 0;) {
    const IndexEntry& entry = entries[sequence];
    require(entry.size >= kSmallestFrame && entry.size <= offset,
            "a trailer lists more than the file holds");
    offset -= entry.size;
    trees -= entry.trees;
    places.push_back(
        {offset, entry.size, 0, entry.trees, 0, sequence, trees, sequence + 1 == entries.size()});
  }
  require(offset >= kStreamHeaderSize, "a trailer lists more than the file holds");
  for (FramePlace& place : std::span(places).subspan(first)) {
    place.stream_offset = offset - kStreamHeaderSize;
  }
  return offset - kStreamHeaderSize;
}

}  // namespace

std::vector<FramePlace> read_file_index(const RandomSource& source, const Limits& limits) {
  const std::uint64_t size = size_of(source);
  check_stream_header(read_range(source, 0, std::min<std::uint64_t>(size, kStreamHeaderSize)), 0);
  Budget budget(limits);
  std::vector<FramePlace> places;
  for (std::uint64_t end = size; end > 0;) {
    const std::optional<Frame> trailer = find_trailer(source, end, budget);
    if (!trailer && end == size) {
      fail_at(ErrorKind::truncated, end, "the file does not end with a trailer");
    }
    if (!trailer) fail_at(ErrorKind::corrupt, end, "a stream starts where the last has not ended");
    end = locating_at(trailer->offset, [&] { return add_stream(*trailer, places); });
    if (end > 0) check_stream_header(read_range(source, end, end + kStreamHeaderSize), end);
  }
  std::reverse(places.begin(), places.end());
  std::uint64_t trees = 0;
  for (FramePlace& place : places) place.first_tree = std::exchange(trees, trees + place.trees);
  return places;
}

std::uint64_t trees_in(std::span<const FramePlace> places) {
  return places.empty() ? 0 : places.back().first_tree + places.back().trees;
}

std::size_t block_with_tree(std::span<const FramePlace> blocks, std::uint64_t tree) {
  if (tree >= trees_in(blocks)) fail(ErrorKind::misuse, "there is no such tree");
  const auto after = std::ranges::upper_bound(blocks, tree, {}, &FramePlace::first_tree);
  return static_cast<std::size_t>(after - blocks.begin() - 1);
}

BlockRange blocks_starting_in(std::span<const FramePlace> blocks, std::uint64_t begin,
                              std::uint64_t end) {
  const auto starting_before = [&](std::uint64_t offset) {
    const auto found = std::ranges::lower_bound(blocks, offset, {}, &FramePlace::offset);
    return static_cast<std::size_t>(found - blocks.begin());
  };
  return {starting_before(begin), starting_before(std::max(begin, end))};
}

void check_index_fits(std::uint64_t frames, const Limits& limits) {
  Budget(limits).take_memory(frames, kIndexBytesPerFrame);
}

std::optional<Frame> last_trailer(const RandomSource& source, const Limits& limits) {
  Budget budget(limits);
  const auto trailer = if_valid([&] { return find_trailer(source, size_of(source), budget); });
  return trailer.value_or(std::nullopt);
}

void check_listed_at(const std::optional<FrameHeader>& header, const FramePlace& place) {
  require(header && header->kind != FrameKind::trailer && header->frame_size() == place.size &&
              header->sequence == place.sequence && header->trees == place.trees &&
              header->first_tree == place.first_tree_in_stream,
          "a frame is not the one that the trailer lists here");
}

Frame read_frame(const RandomSource& source, const FramePlace& place, const Limits& limits) {
  return locating_at(place.offset, [&] {
    Budget::check(place.size, "bytes of memory", limits.memory);
    std::string bytes = read_range(source, place.offset, place.offset + place.size);
    const std::optional<FrameHeader> header = parse_frame_header(bytes);
    check_listed_at(header, place);
    bytes.erase(0, header->size);
    Frame frame = make_frame(*header, std::move(bytes), place.offset);
    frame.stream_offset = place.stream_offset;
    frame.first_tree = place.first_tree;
    return frame;
  });
}

}  // namespace treepack
