#include "packed_blob.h"

#include <algorithm>
#include <utility>

#include "errors.h"
#include "treepack/stream.h"

namespace treepack::sqlite {
namespace {

std::vector<std::int64_t> read_first_ids(Source& source, const Limits& limits) {
  std::vector<std::int64_t> first_ids{0};
  for (const std::uint64_t nodes : must(count_block_nodes(source, limits))) {
    first_ids.push_back(first_ids.back() + static_cast<std::int64_t>(nodes));
  }
  return first_ids;
}

std::size_t last_not_after(const std::vector<std::int64_t>& starts, std::int64_t number) {
  return static_cast<std::size_t>(std::ranges::upper_bound(starts, number) - starts.begin()) - 1;
}

}  // namespace

PackedBlob::PackedBlob(SharedBytes bytes, const Limits& limits)
    : bytes_(std::move(bytes)),
      limits_(limits),
      first_ids_(read_first_ids(source_, limits)),
      reader_(must(FileReader::open(source_, {.limits = limits}))),
      slots_(reader_.block_count()) {
  if (first_ids_.size() != slots_.size() + 1) refuse("the blob's index does not match its blocks");
  for (std::size_t number = 0; number < slots_.size(); ++number) {
    first_trees_.push_back(static_cast<std::int64_t>(info_of(number).first_tree));
  }
  first_trees_.push_back(static_cast<std::int64_t>(reader_.tree_count()));
}

std::size_t PackedBlob::block_of(std::int64_t id) const { return last_not_after(first_ids_, id); }

std::int64_t PackedBlob::nodes_before(std::int64_t tree) {
  const std::size_t number = last_not_after(first_trees_, tree);
  const auto within = static_cast<std::size_t>(tree - first_trees_[number]);
  if (within == 0 || number == slots_.size()) return first_ids_[number];
  return first_ids_[number] + static_cast<std::int64_t>(block(number)->tree_start(within));
}

std::shared_ptr<NodeBlock> PackedBlob::block(std::size_t number) {
  Slot& slot = slots_[number];
  // This frees the block before, if no cursor is on it, ahead of decoding another.
  latest_ = slot.in_use.lock();
  if (latest_) return latest_;
  if (++slot.decodings == 2) latest_ = slot.kept = decode_within_share(number);
  if (!latest_) {
    latest_ = std::make_shared<NodeBlock>(must(NodeJson::read(source_, info_of(number), limits_)));
  }
  slot.in_use = latest_;
  return latest_;
}

// Null if the block needs more.
std::shared_ptr<NodeBlock> PackedBlob::decode_within_share(std::size_t number) {
  Limits share = limits_;
  share.memory /= slots_.size();
  Result<NodeJson> decoded = NodeJson::read(source_, info_of(number), share);
  if (!decoded && decoded.error().kind == ErrorKind::over_limit) return nullptr;
  return std::make_shared<NodeBlock>(must(std::move(decoded)));
}

}  // namespace treepack::sqlite
