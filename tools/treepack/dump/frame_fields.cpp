#include "dump/frame_fields.h"

#include <array>
#include <cstdio>
#include <string>
#include <utility>

#include "base/bytes.h"
#include "file/trailer.h"

namespace treepack::cli {
namespace {

std::string hex(std::uint32_t word) {
  std::array<char, 11> text{};
  std::snprintf(text.data(), text.size(), "0x%08x", word);
  return text.data();
}

class FieldList {
 public:
  explicit FieldList(std::uint64_t offset) : offset_(offset) {}

  void add(std::string name, std::uint64_t size, std::string value) {
    fields.push_back({offset_, size, std::move(name), std::move(value)});
    offset_ += size;
  }
  void add_varint(std::string name, std::uint64_t value) {
    std::string bytes;
    put_varint(bytes, value);
    add(std::move(name), bytes.size(), std::to_string(value));
  }

  Fields fields;

 private:
  std::uint64_t offset_;
};

std::string describe_index(const Frame& trailer) {
  std::string text;
  for (const IndexEntry& entry : parse_trailer(trailer)) {
    text += (text.empty() ? "(bytes, trees) of each frame: (" : " (") + std::to_string(entry.size) +
            ", " + std::to_string(entry.trees) + ")";
  }
  return text;
}

}  // namespace

std::string_view name_of(FrameKind kind) {
  switch (kind) {
    case FrameKind::block: return "block";
    case FrameKind::trailer: return "trailer";
    case FrameKind::metadata: return "metadata";
    default: return "skippable";
  }
}

Fields stream_header_fields(std::string_view header, std::uint64_t offset) {
  ByteReader in(header.substr(kStreamMagic.size()));
  FieldList list(offset);
  list.add("magic", kStreamMagic.size(), "89 54 50 4b");
  list.add("version", 1, std::to_string(in.byte()));
  list.add("flags", 1, std::to_string(in.byte()));
  list.add("checksum", kChecksumSize, hex(in.word<std::uint32_t>()));
  return std::move(list.fields);
}

Fields frame_fields(const Frame& frame, const Fields& payload) {
  const FrameHeader& header = frame.header;
  FieldList list(frame.offset);
  list.add("marker", kFrameMarker.size(), "89 46");
  list.add("kind", 1, std::to_string(static_cast<unsigned>(header.kind)));
  list.add_varint("payload size", header.payload_size);
  list.add_varint("sequence", header.sequence);
  list.add_varint("first tree", header.first_tree);
  list.add_varint("trees", header.trees);
  list.add("header checksum", kChecksumSize, hex(header.checksum));
  if (header.kind == FrameKind::block) {
    for (const BlockReport::Field& field : payload) list.add(field.name, field.size, field.value);
  } else if (header.kind == FrameKind::trailer) {
    list.add("index", header.payload_size, describe_index(frame));
  } else {
    list.add("payload", header.payload_size, "");
  }
  list.add("payload checksum", kChecksumSize, hex(frame.payload_checksum));
  return std::move(list.fields);
}

}  // namespace treepack::cli
