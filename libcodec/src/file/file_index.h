// Format: container.md, "Reading from the end".
// Finds a file's frames from its trailers, without reading them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/failure.h"
#include "base/io.h"
#include "file/frame.h"
#include "treepack/file.h"
#include "treepack/limits.h"

namespace treepack {

// A marker, a kind, four varints and two checksums.
inline constexpr std::uint64_t kSmallestFrame = 15;

// Nothing if the bytes break a rule. Any other failure says nothing about them, and is passed on.
template <class Parse>
auto if_valid(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const Failure& failure) {
    if (failure.error.kind != ErrorKind::corrupt) throw;
    return std::nullopt;
  }
}

// Any frame but a trailer. One with no trees may be a block of text only, or skippable.
struct FramePlace {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  std::uint64_t first_tree = 0;  // Counted through the whole file.
  std::uint64_t trees = 0;
  std::uint64_t stream_offset = 0;
  std::uint64_t sequence = 0;
  std::uint64_t first_tree_in_stream = 0;
  bool last_in_stream = false;

  // In separable text, what belongs to no tree, such as a NEXUS header, lies only in these.
  bool may_hold_outer_text() const { return sequence == 0 || last_in_stream || trees == 0; }
};

// In file order. Reads each stream's header and trailer, and nothing else.
std::vector<FramePlace> read_file_index(const RandomSource& source, const Limits& limits);

// These three take places in file order, and the last two only those that have trees.
std::uint64_t trees_in(std::span<const FramePlace> places);
// Fails with `misuse` if there is no such tree.
std::size_t block_with_tree(std::span<const FramePlace> blocks, std::uint64_t tree);
// As `FileReader::blocks_in`.
BlockRange blocks_starting_in(std::span<const FramePlace> blocks, std::uint64_t begin,
                              std::uint64_t end);

// Fails with `over_limit` if `read_file_index` would, for a file of so many frames.
void check_index_fits(std::uint64_t frames, const Limits& limits);

// The file's last bytes, if they are a trailer whose checksums hold.
std::optional<Frame> last_trailer(const RandomSource& source, const Limits& limits);

// Fails with `corrupt` unless there is a header, and it is that of the frame at `place`.
void check_listed_at(const std::optional<FrameHeader>& header, const FramePlace& place);
// Checks the frame against its checksums and against `place`.
Frame read_frame(const RandomSource& source, const FramePlace& place, const Limits& limits);

}  // namespace treepack
