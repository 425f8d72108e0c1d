#include "blob_cache.h"

#include <algorithm>

namespace treepack::sqlite {
namespace {

template <class Item, class Matches>
bool bring_to_front(std::list<Item>& items, Matches matches) {
  const auto found = std::ranges::find_if(items, matches);
  if (found == items.end()) return false;
  items.splice(items.begin(), items, found);
  return true;
}

template <class Item>
void keep_first(std::list<Item>& items, std::size_t count) {
  while (items.size() > count) items.pop_back();
}

}  // namespace

void BlobCache::remove_cursor() {
  --cursors_;
  keep_first(blobs_, cursors_);
  keep_first(packings_, cursors_);
}

void BlobCache::forget() {
  blobs_.clear();
  packings_.clear();
}

std::shared_ptr<PackedBlob> BlobCache::open(std::string_view bytes, const Limits& limits) {
  const auto is_same = [&](const auto& blob) { return blob->bytes().is_at(bytes); };
  if (bring_to_front(blobs_, is_same)) return blobs_.front();

  // Bytes from treepack() are adopted even if their like is here, to be known by address next time.
  const bool is_ours =
      bring_to_front(packings_, [&](const Packing& each) { return each.blob.is_at(bytes); });
  const auto is_equal = [&](const auto& blob) { return blob->bytes().view() == bytes; };
  if (!is_ours && bring_to_front(blobs_, is_equal)) return blobs_.front();

  keep_first(blobs_, cursors_ - 1);
  return blobs_.emplace_front(
      std::make_shared<PackedBlob>(is_ours ? packings_.front().blob : SharedBytes(bytes), limits));
}

SharedBytes BlobCache::packed(std::string_view text, std::string_view settings,
                              const std::function<SharedBytes()>& pack) {
  if (cursors_ == 0) return pack();
  const auto matches = [&](const Packing& each) {
    return each.settings == settings && each.text == text;
  };
  if (!bring_to_front(packings_, matches)) {
    keep_first(packings_, cursors_ - 1);
    SharedBytes blob = pack();
    packings_.push_front({std::string(text), std::string(settings), std::move(blob)});
  }
  return packings_.front().blob;
}

}  // namespace treepack::sqlite
