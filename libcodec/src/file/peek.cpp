#include "file/peek.h"

#include <algorithm>

namespace treepack {
namespace {

// Holds nearly every head, so that a remote source is asked once.
constexpr std::uint64_t kFirstPeek = 4096;

Head read_unchecked_head(const RandomSource& source, const FramePlace& place, Budget& budget) {
  std::string bytes =
      read_range(source, place.offset, place.offset + std::min(place.size, kFirstPeek));
  const std::optional<FrameHeader> header = parse_frame_header(bytes);
  require(header && header->kind == FrameKind::block, "a frame with trees is not a block");
  bytes.erase(0, header->size);
  const std::uint64_t size = stored_blob_size(std::string_view(bytes).substr(0, kLongestBlobStart));
  require(size <= place.size - header->size, "a head runs past the end of its frame");
  budget.take_memory(size);
  const std::uint64_t begin = place.offset + header->size;
  if (size > bytes.size()) bytes = read_range(source, begin, begin + size);
  const std::string_view blob = std::string_view(bytes).substr(0, size);
  Head head = read_head_alone(blob, place.trees, budget);
  if (head.shape_form == ShapeForm::navigable) {
    check_listed_at(header, place);
    require(size <= header->payload_size, "a head runs past the end of its frame");
    head.body = Body::in_file(blob, source, begin + size, begin + header->payload_size, budget);
  }
  return head;
}

}  // namespace

Head peek_at_head(const RandomSource& source, const FramePlace& place, const Limits& limits) {
  try {
    Budget budget(limits);
    return locating_at(place.offset, [&] { return read_unchecked_head(source, place, budget); });
  } catch (const Failure& failure) {
    // Damage can look like a newer format or a huge block, and only the checksum tells.
    const ErrorKind kind = failure.error.kind;
    if (kind != ErrorKind::io && kind != ErrorKind::cancelled) read_frame(source, place, limits);
    throw;
  }
}

}  // namespace treepack
