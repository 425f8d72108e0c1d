#include "convert/selection.h"

#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "base/io.h"
#include "file/frame_reader.h"

namespace treepack {

bool counts_from_end(const TreeSlice& slice) {
  return slice.start.value_or(0) < 0 || slice.stop.value_or(0) < 0 || slice.step < 0;
}

Selection::Selection(const TreeSlice& slice, std::uint64_t total) : descending_(slice.step < 0) {
  if (slice.step == 0) fail(ErrorKind::misuse, "a slice's step cannot be zero");
  const auto step = static_cast<std::uint64_t>(slice.step);
  stride_ = descending_ ? 0 - step : step;

  const auto size = static_cast<std::int64_t>(std::min(total, kUnknownTotal));
  const std::int64_t least = descending_ ? -1 : 0;
  const std::int64_t most = size + least;
  const auto resolve = [&](std::optional<std::int64_t> bound, std::int64_t fallback) {
    return bound ? std::clamp(*bound < 0 ? *bound + size : *bound, least, most) : fallback;
  };
  const std::int64_t start = resolve(slice.start, descending_ ? most : least);
  const std::int64_t stop = resolve(slice.stop, descending_ ? least : most);
  if (descending_ ? start <= stop : start >= stop) return;
  lowest_ = static_cast<std::uint64_t>(start);
  end_ = static_cast<std::uint64_t>(descending_ ? start + 1 : stop);
  if (descending_) lowest_ -= static_cast<std::uint64_t>(start - stop - 1) / stride_ * stride_;
}

TreeRange Selection::within(std::uint64_t first, std::uint64_t trees) const {
  TreeRange range{.first_in_file = first};
  if (first >= end_) return range;
  const std::uint64_t end = first + std::min({trees, end_ - first, std::uint64_t{UINT32_MAX}});
  const std::uint64_t low =
      first <= lowest_ ? lowest_ : first + (stride_ - (first - lowest_) % stride_) % stride_;
  if (low >= end) return range;
  range.count = static_cast<std::uint32_t>((end - 1 - low) / stride_ + 1);
  range.first = static_cast<std::int64_t>(low - first);
  range.step = range.count > 1 ? static_cast<std::int64_t>(stride_) : 1;
  if (descending_) {
    range.first = range[range.count - 1];
    range.step = -range.step;
  }
  return range;
}

std::vector<ChosenBlock> choose_blocks(const std::vector<FramePlace>& places,
                                       const TreeSlice& slice, std::uint64_t skipped) {
  const Selection selection(slice, trees_in(places) - skipped);
  std::vector<ChosenBlock> chosen;
  for (std::size_t block = 0; block < places.size(); ++block) {
    const FramePlace& place = places[block];
    const std::uint64_t own_skipped = skipped - std::min(skipped, place.first_tree);
    if (own_skipped >= place.trees) continue;
    TreeRange trees =
        selection.within(place.first_tree + own_skipped - skipped, place.trees - own_skipped);
    trees.first += static_cast<std::int64_t>(own_skipped);
    trees.first_in_file = place.first_tree;
    if (trees.count > 0) chosen.push_back({block, trees});
  }
  if (selection.descending()) std::ranges::reverse(chosen);
  return chosen;
}

BlockFeed::BlockFeed(Source& source, const Request& request) : request_(request) {
  if (request.repeatable || counts_from_end(request.trees)) {
    held_ = read_all(source, request.limits);
  } else {
    stream_ = &source;
  }
}

BlockFeed::BlockFeed(const RandomSource& source, const Request& request)
    : request_(request), file_(&source) {}

void BlockFeed::for_each(const Visitor& visit) {
  if (stream_ != nullptr) return read_through(*stream_, visit);
  const MemorySource held(held_);
  const RandomSource& file = file_ != nullptr ? *file_ : held;
  if (request_.trees != TreeSlice{}) return read_by_index(file, visit);
  PrefixSource view(file, size_of(file));
  read_through(view, visit);
}

void BlockFeed::read_through(Source& source, const Visitor& visit) const {
  const Selection selection(request_.trees, Selection::kUnknownTotal);
  FrameReader reader(source, request_.limits);
  // Only the next frame tells whether a block was the last of its stream.
  std::optional<Frame> passed_over;
  while (std::optional<Frame> frame = reader.next()) {
    const FrameHeader header = frame->header;
    std::optional<Frame> before = std::exchange(passed_over, std::nullopt);
    if (before && header.kind == FrameKind::trailer) visit(*std::move(before), {});
    if (header.kind != FrameKind::block) continue;
    const TreeRange range = selection.within(frame->first_tree, header.trees);
    const bool may_be_outer = header.sequence == 0 || header.trees == 0;
    if (range.count > 0 || (request_.with_outer_text && may_be_outer)) {
      visit(*std::move(frame), range);
    } else if (request_.with_outer_text) {
      passed_over = std::move(frame);
    }
  }
}

void BlockFeed::read_by_index(const RandomSource& source, const Visitor& visit) const {
  std::vector<FramePlace> places = read_file_index(source, request_.limits);
  const Selection selection(request_.trees, trees_in(places));
  if (selection.descending()) std::reverse(places.begin(), places.end());
  for (const FramePlace& place : places) {
    const TreeRange range = selection.within(place.first_tree, place.trees);
    if (range.count == 0 && !(request_.with_outer_text && place.may_hold_outer_text())) continue;
    Frame frame = read_frame(source, place, request_.limits);
    if (frame.header.kind == FrameKind::block) visit(std::move(frame), range);
  }
}

}  // namespace treepack
