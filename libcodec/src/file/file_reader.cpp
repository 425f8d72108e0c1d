#include <algorithm>
#include <iterator>

#include "base/failure.h"
#include "block/block.h"
#include "file/metadata_frame.h"
#include "file/torn_tail.h"
#include "forest/forest_state.h"
#include "spelling/value_text.h"
#include "treepack/file.h"

namespace treepack {

struct FileReader::State {
  const FramePlace& place_of(std::size_t block) const {
    if (block >= blocks.size()) fail(ErrorKind::misuse, "there is no such block");
    return blocks[block];
  }

  ForestData decode(const FramePlace& place, Budget& budget) const {
    ForestData forest = decode_block(read_frame(source, place, limits), budget).forest;
    report_progress({place.trees, place.size});
    return forest;
  }

  // Reads only its header, since a frame with no trees may be a large block of text.
  bool holds_metadata(const FramePlace& place) const {
    const std::uint64_t size = std::min<std::uint64_t>(place.size, kMaxFrameHeaderSize);
    return locating_at(place.offset, [&] {
      const auto header = parse_frame_header(read_range(source, place.offset, place.offset + size));
      check_listed_at(header, place);
      return header->kind == FrameKind::metadata;
    });
  }

  const RandomSource& source;
  Limits limits;
  std::vector<FramePlace> blocks;
  std::vector<FramePlace> treeless_frames;
};

FileReader::FileReader(std::shared_ptr<const State> state) noexcept : state_(std::move(state)) {}

Result<FileReader> FileReader::open(const RandomSource& source,
                                    const ReadOptions& options) noexcept {
  return guarded([&] {
    std::vector<FramePlace> places = options.allow_unfinished
                                         ? find_whole_frames(source, options.limits).places
                                         : read_file_index(source, options.limits);
    const auto is_treeless = [](const FramePlace& place) { return place.trees == 0; };
    std::vector<FramePlace> treeless;
    std::ranges::copy_if(places, std::back_inserter(treeless), is_treeless);
    std::erase_if(places, is_treeless);
    return FileReader(std::make_shared<State>(
        State{source, options.limits, std::move(places), std::move(treeless)}));
  });
}

std::uint64_t FileReader::tree_count() const noexcept { return trees_in(state_->blocks); }

std::size_t FileReader::block_count() const noexcept { return state_->blocks.size(); }

Result<BlockInfo> FileReader::block_info(std::size_t block) const noexcept {
  return guarded([&] {
    const FramePlace& place = state_->place_of(block);
    return BlockInfo{place.offset, place.size, place.first_tree, place.trees};
  });
}

BlockRange FileReader::blocks_in(std::uint64_t begin, std::uint64_t end) const noexcept {
  return blocks_starting_in(state_->blocks, begin, end);
}

Result<FileMetadata> FileReader::metadata() const noexcept {
  return guarded([&] {
    MetadataSet metadata(state_->limits);
    for (const FramePlace& place : state_->treeless_frames) {
      report_progress();
      if (!state_->holds_metadata(place)) continue;
      metadata.read(read_frame(state_->source, place, state_->limits));
    }
    return metadata.take();
  });
}

Result<Forest> FileReader::read_block(std::size_t block) const noexcept {
  return guarded([&] {
    Budget budget(state_->limits);
    ForestData forest = state_->decode(state_->place_of(block), budget);
    return forest_for_users(std::move(forest), budget);
  });
}

Result<Forest> FileReader::read_tree(std::uint64_t tree) const noexcept {
  return guarded([&] {
    const FramePlace& place = state_->blocks[block_with_tree(state_->blocks, tree)];
    Budget budget(state_->limits);
    ForestData decoded = state_->decode(place, budget);
    // Labels are spelled out first, since copying would lose their spelling.
    Forest whole = forest_for_users(std::move(decoded), budget);
    if (place.trees == 1) return whole;
    const ForestData& block = ForestState::of(whole).data;
    const auto number = static_cast<std::uint32_t>(tree - place.first_tree);
    ForestData one = empty_like(block);
    append_trees(block, number, number + 1, one);
    return ForestState::wrap(std::move(one));
  });
}

}  // namespace treepack
