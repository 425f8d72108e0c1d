// Format: container.md, "The trailer".

#include "file/trailer.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/checksum.h"

namespace treepack {
namespace {

struct BodySize {
  std::uint64_t value = 0;
  std::size_t length = 0;  // Of the varint.
};

BodySize read_backwards(std::string_view payload_end) {
  const std::string reversed(payload_end.rbegin(),
                             payload_end.rbegin() + static_cast<std::ptrdiff_t>(std::min(
                                                        payload_end.size(), kTrailerTailSize)));
  ByteReader in(reversed);
  const std::uint64_t value = in.varint();
  return {value, reversed.size() - in.rest().size()};
}

}  // namespace

void StreamLedger::add(IndexEntry entry, std::uint32_t payload_checksum) {
  entries_.push_back(entry);
  trees_ += entry.trees;
  put_word(checksums_, payload_checksum);
}

std::string StreamLedger::add_frame(FrameKind kind, std::uint64_t trees, std::string_view payload) {
  std::string frame = encode_frame(next_header(kind, trees), payload);
  add({frame.size(), trees}, load<std::uint32_t>(&frame[frame.size() - kChecksumSize]));
  return frame;
}

std::string StreamLedger::trailer_payload() const {
  std::string payload;
  for (const IndexEntry& entry : entries_) {
    put_varint(payload, entry.size);
    put_varint(payload, entry.trees);
  }
  if (entries_.size() > 1) put_word(payload, checksum(checksums_));
  std::string size;
  put_varint(size, payload.size());
  return payload.append(size.rbegin(), size.rend());
}

std::vector<IndexEntry> parse_trailer(const Frame& trailer) {
  return locating_at(trailer.offset, [&] {
    const BodySize body = read_backwards(trailer.payload);
    require(body.value == trailer.payload.size() - body.length, "a trailer misstates its size");
    ByteReader in(std::string_view(trailer.payload).substr(0, body.value));
    std::vector<IndexEntry> entries;
    std::uint64_t trees = 0;
    while (entries.size() < trailer.header.sequence) {
      entries.push_back(
          {in.varint(), in.below(std::uint64_t{INT32_MAX} + 1, "a block has too many trees")});
      trees += entries.back().trees;
    }
    if (entries.size() > 1) in.word<std::uint32_t>();
    in.finish();
    require(trees == trailer.header.first_tree, "a trailer's trees do not add up");
    return entries;
  });
}

std::uint64_t trailer_payload_size(std::string_view tail) {
  require(tail.size() > kChecksumSize, "there is no room for a trailer");
  const BodySize body = read_backwards(tail.substr(0, tail.size() - kChecksumSize));
  require(body.value < UINT64_MAX / 2, "a trailer's size is out of range");
  return body.value + body.length;
}

}  // namespace treepack
