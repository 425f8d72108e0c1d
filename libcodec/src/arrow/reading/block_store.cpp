#include "arrow/reading/block_store.h"

#include <utility>

#include "base/pipeline.h"
#include "file/peek.h"
#include "file/torn_tail.h"
#include "layout/draft.h"
#include "read/read_text.h"

namespace treepack {
namespace {

BlockStore::Outline outline_of(Head head) {
  BlockStore::Outline outline;
  outline.is_checked = head.body != nullptr;
  outline.block.layout = std::move(head.layout);
  outline.block.forest.shapes.arity = head.arity;
  outline.block.forest.columns.resize(head.columns.size());
  outline.value_counts.resize(head.columns.size());
  for (Head::ColumnEntry& entry : head.columns) {
    static_cast<ColumnHeader&>(outline.block.forest.columns[entry.number]) =
        std::move(entry.header);
    outline.value_counts[entry.number] = entry.values;
  }
  return outline;
}

}  // namespace

BlockStore::BlockStore(std::shared_ptr<const RandomSource> packed, const ReadOptions& options)
    : limits_(options.limits), packed_(std::move(packed)) {
  if (!packed_) fail(ErrorKind::misuse, "the source is null");
  for (const FramePlace& place : options.allow_unfinished
                                     ? find_whole_frames(*packed_, limits_).places
                                     : read_file_index(*packed_, limits_)) {
    (place.trees > 0 ? places_ : other_places_).push_back(place);
  }
}

BlockStore::BlockStore(Source& text, const PackOptions& options) : limits_(options.reader_limits) {
  using BlockAndSize = std::pair<Block, std::uint64_t>;
  Pipeline<BlockAndSize> pipeline(options.threads, [&](BlockAndSize read) {
    const std::uint64_t trees = read.first.forest.shapes.tree_count();
    report_progress({trees, read.second});
    if (trees == 0) return;
    places_.push_back({.first_tree = tree_count(), .trees = trees});
    held_.push_back(std::make_shared<const Block>(std::move(read.first)));
  });
  pipeline.run([&] {
    read_text(text, options, [&](BlockDraft&& read) {
      pipeline.submit([draft = std::move(read)]() mutable {
        // In steps: if an initialiser throws, g++ 12 destroys an earlier nested one twice.
        BlockAndSize typed;
        typed.first.layout = Layout{static_cast<const TextTraits&>(draft)};
        typed.first.forest = forest_of_draft(draft);
        typed.second = draft.text.size();
        return typed;
      });
    });
  });
}

std::optional<Head> BlockStore::navigable_head(std::size_t block) const {
  if (!packed_) return std::nullopt;
  Head head = peek_at_head(*packed_, places_[block], limits_);
  if (!head.body) return std::nullopt;
  return head;
}

FetchedBlock BlockStore::fetch(std::size_t block) const {
  if (!packed_) return held_[block];
  if (block == 0) {
    const std::lock_guard lock(mutex_);
    if (checked_first_) return *std::exchange(checked_first_, std::nullopt);
  }
  return std::make_shared<const Frame>(read_frame(*packed_, places_[block], limits_));
}

void BlockStore::check(std::size_t block) const {
  FetchedBlock fetched = fetch(block);
  const std::lock_guard lock(mutex_);
  if (block == 0) checked_first_ = std::move(fetched);
}

BlockStore::Outline BlockStore::outline(std::size_t block) const {
  if (packed_) return outline_of(peek_at_head(*packed_, places_[block], limits_));
  const Block& held = *held_[block];
  Head head{.arity = held.forest.shapes.arity, .layout = held.layout};
  for (const Column& column : held.forest.columns) {
    head.columns.push_back(
        {static_cast<std::uint32_t>(head.columns.size()), column, column.size()});
  }
  return outline_of(std::move(head));
}

void BlockStore::for_each_other_outline(const std::function<void(const Outline&)>& visit) const {
  for (const FramePlace& place : other_places_) {
    const Frame frame = read_frame(*packed_, place, limits_);
    if (frame.header.kind != FrameKind::block) continue;
    Budget budget(limits_);
    visit(outline_of(
        locating_at(place.offset, [&] { return read_payload(frame.payload, 0, budget); })));
    report_progress();
  }
}

}  // namespace treepack
