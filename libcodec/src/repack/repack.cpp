#include "treepack/repack.h"

#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "base/io.h"
#include "base/pipeline.h"
#include "block/block.h"
#include "file/block_gatherer.h"
#include "file/file_index.h"
#include "file/frame_reader.h"
#include "repack/contents_digest.h"
#include "repack/replacement.h"
#include "repack/text_gatherer.h"

namespace treepack {
namespace {

// A block is in one of the last two, and any other frame keeps its payload.
struct OpenedFrame {
  Frame frame;
  std::optional<ForestData> bare;
  std::unique_ptr<TextBlock> text;
};

// Moving values copies a spelling for each, and labels are spelled out to be compared. Decoding has
// charged for neither if no template shows the column.
void charge_for_spellings(const ForestData& forest, Budget& budget) {
  for (const Column& column : forest.columns) {
    for (std::uint32_t index = 0; index < column.size() && !column.spellings.empty(); ++index) {
      budget.take_memory(column.spelling(index)->text.size());
    }
    if (!column.label) continue;
    for (const int exponent : column.exponents)
      budget.take_work(static_cast<unsigned>(std::abs(exponent)));
  }
}

OpenedFrame open_frame(Frame frame, const Limits& limits) {
  OpenedFrame opened;
  if (frame.header.kind == FrameKind::block) {
    Budget budget(limits);
    Block block = decode_block(frame, budget);
    frame.payload = std::string();
    charge_for_spellings(block.forest, budget);
    if (block.layout) {
      opened.text = locating_at(
          frame.offset, [&] { return std::make_unique<TextBlock>(std::move(block), budget); });
    } else {
      opened.bare = std::move(block.forest);
    }
  }
  opened.frame = std::move(frame);
  return opened;
}

// Readers look for text that belongs to no tree only at the ends of a stream, and where there are
// no trees.
bool must_be_at_an_end(const Block& block) {
  if (!block.layout->separable || block.forest.shapes.tree_count() == 0) return false;
  StringPool own;
  own.add(block.layout->templates[block.layout->templates.size() - 1]);
  const Program program(own, block.forest.columns.size());
  return std::ranges::any_of(program[0].steps, [](const Step& step) {
    return step.kind != Step::Kind::children && step.kind != Step::Kind::mirror;
  });
}

class TalliedSink final : public Sink {
 public:
  explicit TalliedSink(Sink& sink) : sink_(sink) {}
  Status write(std::string_view bytes) override {
    size += bytes.size();
    return sink_.write(bytes);
  }

  std::uint64_t size = 0;

 private:
  Sink& sink_;
};

class Repacker {
 public:
  Repacker(Sink& copy, const RepackOptions& options)
      : options_(options),
        copy_(copy),
        writer_(copy_, options.write, options.limits),
        bare_(options.write, [this](ForestData block) { put(std::move(block)); }),
        text_(options,
              [this](Block block, std::string text) { put(std::move(block), std::move(text)); }),
        metadata_(options.limits) {}

  RepackSummary run(Source& packed) {
    FrameReader frames(packed, options_.limits);
    Pipeline<OpenedFrame> pipeline(options_.write.threads,
                                   [this](OpenedFrame opened) { take(std::move(opened)); });
    pipeline.run([&] {
      while (std::optional<Frame> next = frames.next()) {
        pipeline.submit([this, frame = *std::move(next)]() mutable {
          return open_frame(std::move(frame), options_.limits);
        });
      }
    });
    finish();
    summary_.trees = writer_.trees();
    summary_.bytes_before = frames.offset();
    summary_.bytes_after = copy_.size;
    summary_.column_changes = bare_.column_changes();
    return summary_;
  }

 private:
  // What the open stream holds. Blocks have streams to themselves, so that the first and the last
  // frame of each are blocks.
  enum class Holding { nothing, blocks, blocks_that_must_end, other_frames };

  void take(OpenedFrame opened) {
    const Frame& frame = opened.frame;
    report_progress({0, frame.header.frame_size()});
    switch (frame.header.kind) {
      case FrameKind::block: return take_block(opened);
      case FrameKind::trailer: return;
      case FrameKind::metadata: return metadata_.read(frame);
      default:
        // It is of a later version, which may care where it stands among the trees.
        flush();
        make_way_for(Holding::other_frames);
        writer_.write(frame.header.kind, frame.payload);
    }
  }

  void take_block(OpenedFrame& opened) {
    // A reader of a stream may rely on meeting this much before the trees.
    if (summary_.blocks_before++ == 0) put_metadata();
    if (opened.text) {
      read_.add(opened.text->block(), opened.text->text());
      bare_.flush();
      return text_.add(std::move(opened.text));
    }
    read_.add(*opened.bare);
    text_.flush();
    const auto is_spelled = [](const Column& column) { return !column.spellings.empty(); };
    if (std::ranges::none_of(opened.bare->columns, is_spelled)) return bare_.add(*opened.bare);
    // The format allows spellings without text, and gathering would drop them.
    bare_.flush();
    put(*std::move(opened.bare));
  }

  void flush() {
    bare_.flush();
    text_.flush();
  }

  void finish() {
    flush();
    put_metadata();
    if (read_ != written_) {
      fail(ErrorKind::corrupt, "the copy would differ from the file, which is a fault in treepack");
    }
    writer_.finish();
    unwrap(writer_.readable());
    check_index_fits(writer_.frames(), options_.limits);
  }

  // Returns whether the next frame will be the first of its stream.
  bool make_way_for(Holding next) {
    const Holding held = std::exchange(holding_, next);
    if (held != next && held != Holding::nothing) writer_.finish();
    return held != next;
  }

  void put(ForestData block) {
    written_.add(block);
    make_way_for(Holding::blocks);
    writer_.write(std::move(block));
    note_block();
  }

  void put(Block block, std::string text) {
    written_.add(block, text);
    const bool is_first = make_way_for(Holding::blocks);
    if (!is_first && must_be_at_an_end(block)) holding_ = Holding::blocks_that_must_end;
    writer_.write(std::move(block), std::move(text));
    note_block();
  }

  void note_block() {
    ++summary_.blocks_after;
    unwrap(writer_.readable());
  }

  void put_metadata() {
    if (metadata_.empty()) return;
    make_way_for(Holding::other_frames);
    writer_.write(metadata_);
  }

  const RepackOptions& options_;
  TalliedSink copy_;
  StreamWriter writer_;
  Holding holding_ = Holding::nothing;
  BlockGatherer bare_;
  TextGatherer text_;
  MetadataSet metadata_;  // Read, and not yet written.
  // The writer compares each block with what it decodes to, and these compare the blocks given to
  // it with those that were read.
  ContentsDigest read_;
  ContentsDigest written_;
  RepackSummary summary_;
};

// Each frame was decoded before it was written, so its checksums say all that is left to know.
void read_back(const DiskFile& file, const RepackSummary& expected, const Limits& limits) {
  std::uint64_t trees = 0;
  PrefixSource source(file, file.size());
  FrameReader frames(source, limits);
  while (const std::optional<Frame> frame = frames.next()) {
    trees += frame->header.trees;
    report_progress();
  }
  require(trees == expected.trees && frames.offset() == expected.bytes_after,
          "it is not what was written");
}

}  // namespace

Result<RepackSummary> repack(Source& packed, Sink& copy, const RepackOptions& options) noexcept {
  return guarded([&] { return Repacker(copy, options).run(packed); });
}

Result<RepackSummary> repack_file(const char* path, const RepackOptions& options) noexcept {
  return guarded([&] {
    Replacement files(path);
    PrefixSource packed(files.old_file(), files.old_file().size());
    const RepackSummary summary = Repacker(files.new_file(), options).run(packed);
    const Status intact = caught([&] { read_back(files.new_file(), summary, options.limits); });
    if (!intact && intact.error().kind != ErrorKind::cancelled) {
      fail(ErrorKind::io,
           std::string(path) + ": its new copy cannot be read back: " + intact.error().message);
    }
    unwrap(intact);
    files.commit();
    return summary;
  });
}

}  // namespace treepack
