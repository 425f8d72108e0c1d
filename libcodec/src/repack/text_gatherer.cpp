#include "repack/text_gatherer.h"

#include <algorithm>
#include <utility>

#include "file/block_gatherer.h"
#include "read/long_literals.h"
#include "repack/retyping.h"

namespace treepack {

TextGatherer::TextGatherer(const RepackOptions& options,
                           std::function<void(Block, std::string)> take_block)
    : options_(options),
      block_size_(std::clamp<std::uint64_t>(options.write.block_size, 1, kLargestBlock)),
      take_block_(std::move(take_block)) {}

void TextGatherer::add(std::unique_ptr<TextBlock> source) {
  // No reader makes so much from a byte of text.
  constexpr std::uint64_t kMostWeightPerByte = 16;
  if (!source->has_pieces()) {
    flush();
    return pass_on(*source);
  }
  const std::uint32_t trees = source->tree_count();
  TextPiece piece;
  do {
    if (outline_ && !has_room_for(*source, piece.last)) flush();
    const bool starts_block = !outline_;
    piece = source->piece_from(piece.last, block_size_ - (outline_ ? outline_->text_size : 0));
    note(*source, piece);
    if (starts_block && piece.first == 0 && piece.last == trees && is_fit_as_it_is(*source)) {
      alone_.swap(source);
    } else {
      if (alone_) joined_.append(*alone_, {0, alone_->tree_count()});
      alone_.reset();
      joined_.append(*source, piece);
    }
    if (outline_->text_size >= block_size_ || joined_.is_crowded() ||
        joined_.weight() / kMostWeightPerByte > block_size_) {
      flush();
    }
  } while (piece.last < trees);
}

bool TextGatherer::has_room_for(const TextBlock& source, std::uint32_t first) const {
  const Shapes& shapes = source.block().forest.shapes;
  if (outline_->traits != *source.block().layout) return false;
  if (shapes.tree_count() > 0 && outline_->arity.value_or(shapes.arity) != shapes.arity)
    return false;
  // A tree that fills a block would gain nothing by being copied.
  if (source.text_of(source.piece_from(first, 0)).size() >= block_size_) return false;

  const Limits& limits = options_.limits;
  const auto is_within = [](std::uint64_t count, std::uint64_t limit) {
    return count <= std::min<std::uint64_t>(limit, kMaxNodes);
  };
  return is_within(outline_->trees + shapes.tree_count(), limits.trees) &&
         is_within(outline_->nodes + shapes.node_count(), limits.nodes) &&
         is_within(outline_->text_size + source.text().size(), limits.text_bytes) &&
         source.can_follow(outline_->line_start, first);
}

void TextGatherer::note(const TextBlock& source, TextPiece piece) {
  const Shapes& shapes = source.block().forest.shapes;
  if (!outline_) outline_ = Outline{static_cast<const TextTraits&>(*source.block().layout)};
  if (piece.last > piece.first) outline_->arity = shapes.arity;
  outline_->trees += piece.last - piece.first;
  outline_->nodes += shapes.tree_starts[piece.last] - shapes.tree_starts[piece.first];
  outline_->text_size += source.text_of(piece).size();
  outline_->line_start = start_of_last_line(source.text_of(piece), outline_->line_start);
}

// Where long literals are kept is all that a reader of text decides by the level.
bool TextGatherer::is_fit_as_it_is(const TextBlock& source) const {
  return moves_long_literals(options_.write) ? !source.has_long_literals()
                                             : !source.has_moved_literals();
}

void TextGatherer::pass_on(TextBlock& source) {
  take_block_(source.take_block(), source.take_text());
}

void TextGatherer::flush() {
  if (!std::exchange(outline_, std::nullopt)) return;
  if (alone_) return pass_on(*std::exchange(alone_, nullptr));
  JoinedBlock::Finished joined = std::exchange(joined_, {}).finish();
  if (std::optional<Block> block = retyped(joined, options_.write, options_.limits)) {
    joined.block = *std::move(block);
  }
  take_block_(std::move(joined.block), std::move(joined.text));
}

}  // namespace treepack
