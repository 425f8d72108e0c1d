#include "frame/stream_writer.h"

#include <utility>

#include "base/bytes.h"
#include "base/pipeline.h"
#include "frame/block.h"

namespace treepack {
namespace {

// People delete their originals, so a fault of ours must never pass for success.
template <class Matches>
void check_round_trip(const Frame& frame, Matches matches) {
  const Result<bool> same = guarded([&] {
    Budget budget;
    return matches(decode_block(frame, budget), budget);
  });
  if (same && *same) return;
  if (!same && same.error().kind == ErrorKind::no_memory) throw Failure(same.error());
  fail(ErrorKind::corrupt, "a block would not unpack to its input, which is a fault in treepack" +
                               (same ? std::string() : ": " + same.error().message));
}

Frame code(const Block& block, const WriteOptions& options, std::uint64_t first_tree) {
  return {{.trees = block.forest.shapes.tree_count()}, encode_block(block, options, first_tree)};
}

}  // namespace

StreamWriter::StreamWriter(Sink& sink, WriteOptions options)
    : sink_(sink),
      options_(std::move(options)),
      pipeline_(std::make_unique<Pipeline<Frame>>(options_.threads, [this](const Frame& frame) {
        put_frame(FrameKind::block, frame.header.trees, frame.payload);
      })) {}

StreamWriter::StreamWriter(Sink& sink, WriteOptions options, StreamLedger ledger)
    : StreamWriter(sink, std::move(options)) {
  ledger_ = std::move(ledger);
  started_ = true;
}

StreamWriter::~StreamWriter() = default;

void StreamWriter::write(BlockDraft draft) {
  const std::uint64_t first_tree = count(draft.shapes);
  pipeline_->submit([this, first_tree, draft = std::move(draft)]() mutable {
    Frame frame = code(finish_draft(draft), options_, first_tree);
    const std::string& text = draft.text;
    check_round_trip(
        frame, [&](const Block& block, Budget& budget) { return render(block, budget) == text; });
    return frame;
  });
}

void StreamWriter::write(ForestData forest) {
  const std::uint64_t first_tree = count(forest.shapes);
  pipeline_->submit([this, first_tree, block = Block{std::move(forest)}] {
    Frame frame = code(block, options_, first_tree);
    check_round_trip(frame,
                     [&](const Block& decoded, Budget&) { return decoded.forest == block.forest; });
    return frame;
  });
}

void StreamWriter::write(const Frame& block) {
  pipeline_->drain();
  trees_ += block.header.trees;
  put_frame(FrameKind::block, block.header.trees, block.payload);
}

void StreamWriter::finish() {
  pipeline_->drain();
  put_frame(FrameKind::trailer, 0, ledger_.trailer_payload());
}

std::uint64_t StreamWriter::count(const Shapes& shapes) {
  nodes_ += shapes.node_count();
  return std::exchange(trees_, trees_ + shapes.tree_count());
}

void StreamWriter::put_frame(FrameKind kind, std::uint64_t trees, std::string_view payload) {
  if (!std::exchange(started_, true)) unwrap(sink_.write(stream_header()));
  const std::string frame = encode_frame(ledger_.next_header(kind, trees), payload);
  unwrap(sink_.write(frame));
  ledger_.add({frame.size(), trees}, load<std::uint32_t>(&frame[frame.size() - kChecksumSize]));
}

}  // namespace treepack
