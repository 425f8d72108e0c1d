// Format: container.md, "Metadata".

#include "file/metadata_frame.h"

#include <utility>

#include "base/budget.h"
#include "base/bytes.h"

namespace treepack {
namespace {

// A node of the map. It also exceeds a frame's own fields, so what fits a set fits a frame.
constexpr std::uint64_t kBytesPerKey = 128;

template <class Visit>
void for_each_entry(std::string_view payload, Visit visit) {
  for (ByteReader in(payload); !in.done();) {
    const std::string_view key = in.sized();
    visit(key, in.sized());
  }
}

}  // namespace

void check_metadata_payload(std::string_view payload) {
  for_each_entry(payload, [](std::string_view, std::string_view) {});
}

void MetadataSet::set(std::string_view key, std::string_view value) {
  const auto old = entries_.find(key);
  const std::uint64_t without_value =
      old == entries_.end() ? memory_ + kBytesPerKey + key.size() : memory_ - old->second.size();
  Budget::check(without_value + value.size(), "bytes of memory for metadata", memory_limit_);
  // Assigning would keep the room that a longer value had, which is no longer charged for.
  std::string copy(value);
  entries_[std::string(key)].swap(copy);
  memory_ = without_value + value.size();
}

void MetadataSet::read(const Frame& frame) {
  if (frame.header.kind != FrameKind::metadata) return;
  locating_at(frame.offset, [&] {
    for_each_entry(frame.payload,
                   [&](std::string_view key, std::string_view value) { set(key, value); });
  });
}

FileMetadata MetadataSet::take() {
  memory_ = 0;
  return std::exchange(entries_, {});
}

std::string MetadataSet::take_payload() {
  std::string payload;
  for (const auto& [key, value] : take()) {
    put_sized(payload, key);
    put_sized(payload, value);
  }
  return payload;
}

}  // namespace treepack
