#include "file/stream_writer.h"

#include <utility>

#include "base/bytes.h"
#include "base/io.h"
#include "base/pipeline.h"
#include "block/block.h"

namespace treepack {
namespace {

// People delete their originals, so a fault of ours must never pass for success.
// Returns why a reader with these limits would refuse the block, if it would.
template <class Matches>
std::string check_round_trip(const Frame& frame, const Limits& limits, Matches matches) {
  const auto compare = [&](Budget budget) {
    return guarded([&] { return matches(decode_block(frame, budget), budget); });
  };
  Result<bool> same = compare(Budget(limits));
  std::string refusal;
  if (!same && same.error().kind == ErrorKind::over_limit) {
    refusal = same.error().message;
    same = compare(Budget());
  }
  if (same && *same) return refusal;
  if (!same &&
      (same.error().kind == ErrorKind::no_memory || same.error().kind == ErrorKind::cancelled)) {
    throw Failure(same.error());
  }
  fail(ErrorKind::corrupt, "a block would not unpack to its input, which is a fault in treepack" +
                               (same ? std::string() : ": " + same.error().message));
}

Frame code(const Block& block, const WriteOptions& options, std::uint64_t first_tree) {
  return {{.trees = block.forest.shapes.tree_count()}, encode_block(block, options, first_tree)};
}

}  // namespace

struct StreamWriter::Coded {
  Frame frame;
  std::string refusal;
  std::uint64_t text_size = 0;
};

StreamWriter::StreamWriter(Sink& sink, WriteOptions options)
    : sink_(sink),
      options_(std::move(options)),
      pipeline_(std::make_unique<Pipeline<Coded>>(options_.threads, [this](const Coded& coded) {
        put_frame(FrameKind::block, coded.frame.header.trees, coded.frame.payload);
        if (beyond_limits_.empty()) beyond_limits_ = coded.refusal;
        report_progress({coded.frame.header.trees, coded.text_size});
      })) {}

StreamWriter::~StreamWriter() = default;

void StreamWriter::write(BlockDraft draft, const Limits& reader_limits) {
  const std::uint64_t first_tree = count(draft.shapes);
  pipeline_->submit([this, first_tree, reader_limits, draft = std::move(draft)]() mutable {
    Frame frame = code(finish_draft(draft), options_, first_tree);
    const std::string& text = draft.text;
    std::string refusal = check_round_trip(
        frame, reader_limits,
        [&](const Block& block, Budget& budget) { return render(block, budget) == text; });
    return Coded{std::move(frame), std::move(refusal), text.size()};
  });
}

void StreamWriter::write(ForestData forest) {
  const std::uint64_t first_tree = count(forest.shapes);
  pipeline_->submit([this, first_tree, block = Block{std::move(forest)}] {
    Frame frame = code(block, options_, first_tree);
    check_round_trip(frame, no_limits(),
                     [&](const Block& decoded, Budget&) { return decoded.forest == block.forest; });
    return Coded{std::move(frame)};
  });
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
  if (!std::exchange(started_, true)) write_to(sink_, stream_header());
  write_to(sink_, ledger_.add_frame(kind, trees, payload));
}

}  // namespace treepack
