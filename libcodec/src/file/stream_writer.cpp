#include "file/stream_writer.h"

#include <utility>

#include "base/bytes.h"
#include "base/io.h"
#include "base/pipeline.h"
#include "block/block.h"
#include "forest/forest_state.h"

namespace treepack {
namespace {

// People delete their originals, so a fault of ours must never pass for success.
// Returns what a reader with these limits would make of the block.
template <class Matches>
Status check_round_trip(const Frame& frame, const Limits& limits, Matches matches) {
  const auto compare = [&](Budget budget) {
    return guarded([&] {
      Budget::check(frame.payload.size() + kMaxFrameHeaderSize + kChecksumSize, "bytes of memory",
                    budget.limits().memory);
      return matches(decode_block(frame, budget), budget);
    });
  };
  Result<bool> same = compare(Budget(limits));
  Status readable;
  if (!same && same.error().kind == ErrorKind::over_limit) {
    readable = Error{.kind = ErrorKind::over_limit,
                     .message = "a block " + same.error().message,
                     .remedy = same.error().remedy};
    same = compare(Budget());
  }
  if (same && *same) return readable;
  if (!same &&
      (same.error().kind == ErrorKind::no_memory || same.error().kind == ErrorKind::cancelled)) {
    throw Failure(same.error());
  }
  fail(ErrorKind::corrupt, "a block would not unpack to its input, which is a fault in treepack" +
                               (same ? std::string() : ": " + same.error().message));
}

Status check_text(const Frame& frame, const Limits& limits, std::string_view text) {
  return check_round_trip(frame, limits, [&](const Block& block, Budget& budget) {
    return render(block, budget) == text;
  });
}

Frame code(const Block& block, const WriteOptions& options, std::uint64_t first_tree) {
  return {{.trees = block.forest.shapes.tree_count()}, encode_block(block, options, first_tree)};
}

}  // namespace

struct StreamWriter::Coded {
  Frame frame;
  Status readable;
  std::uint64_t text_size = 0;
};

StreamWriter::StreamWriter(Sink& sink, WriteOptions options, const Limits& reader_limits)
    : sink_(sink),
      options_(std::move(options)),
      reader_limits_(reader_limits),
      pipeline_(std::make_unique<Pipeline<Coded>>(options_.threads, [this](const Coded& coded) {
        put_frame(FrameKind::block, coded.frame.header.trees, coded.frame.payload);
        ++frames_;
        if (readable_) readable_ = coded.readable;
        report_progress({coded.frame.header.trees, coded.text_size});
      })) {
  check_options(options_);
}

StreamWriter::~StreamWriter() = default;

void StreamWriter::write(BlockDraft draft) {
  const std::uint64_t first_tree = count(draft.shapes);
  pipeline_->submit([this, first_tree, draft = std::move(draft)]() mutable {
    Frame frame = code(finish_draft(draft), options_, first_tree);
    Status readable = check_text(frame, reader_limits_, draft.text);
    return Coded{std::move(frame), std::move(readable), draft.text.size()};
  });
}

void StreamWriter::write(Block block, std::string text) {
  const std::uint64_t first_tree = count(block.forest.shapes);
  pipeline_->submit([this, first_tree, block = std::move(block), text = std::move(text)]() mutable {
    Frame frame = code(std::exchange(block, {}), options_, first_tree);
    Status readable = check_text(frame, reader_limits_, text);
    return Coded{std::move(frame), std::move(readable)};
  });
}

void StreamWriter::write(ForestData forest) {
  const std::uint64_t first_tree = count(forest.shapes);
  pipeline_->submit([this, first_tree, block = Block{std::move(forest)}] {
    Frame frame = code(block, options_, first_tree);
    Status readable =
        check_round_trip(frame, reader_limits_, [&](const Block& decoded, Budget& budget) {
          ForestState::charge(decoded.forest, budget);
          return decoded.forest == block.forest;
        });
    return Coded{std::move(frame), std::move(readable)};
  });
}

void StreamWriter::write(FrameKind kind, std::string_view payload) {
  pipeline_->drain();
  put_frame(kind, 0, payload);
  ++frames_;
}

void StreamWriter::write(MetadataSet& metadata) {
  if (!metadata.empty()) write(FrameKind::metadata, metadata.take_payload());
}

void StreamWriter::finish() {
  pipeline_->drain();
  put_frame(FrameKind::trailer, 0, ledger_.trailer_payload());
  ledger_ = {};
  started_ = false;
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
