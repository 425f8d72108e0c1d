#include "treepack/stream.h"

#include <utility>

#include "base/attempt.h"
#include "base/failure.h"
#include "block/block.h"
#include "block/head.h"
#include "file/block_gatherer.h"
#include "file/file_index.h"
#include "file/frame_reader.h"
#include "forest/forest_state.h"
#include "spelling/value_text.h"

namespace treepack {

struct Writer::State {
  State(Sink& sink, const WriteOptions& options, const Limits& limits)
      : stream(sink, options, limits), reader_limits(limits) {}

  StreamWriter stream;
  BlockGatherer gatherer{stream};
  Limits reader_limits;
  MetadataSet metadata{reader_limits};  // Not yet written.
  bool has_begun = false;
  Status status;
};

Result<Writer> Writer::create(Sink& sink, const WriteOptions& options) noexcept {
  return create(sink, options, Limits{});
}

Result<Writer> Writer::create(Sink& sink, const WriteOptions& options,
                              const Limits& reader_limits) noexcept {
  return guarded([&] { return Writer(std::make_unique<State>(sink, options, reader_limits)); });
}

Writer::Writer(std::unique_ptr<State> state) : state_(std::move(state)) {}
Writer::Writer(Writer&&) noexcept = default;
Writer& Writer::operator=(Writer&&) noexcept = default;
Writer::~Writer() = default;

Status Writer::write(const Forest& forest) noexcept {
  return attempt(state_, [&] {
    if (!std::exchange(state_->has_begun, true)) state_->stream.write(state_->metadata);
    state_->gatherer.add(ForestState::of(forest).data);
  });
}

Status Writer::set_metadata(std::string_view key, std::string_view value) noexcept {
  return attempt_harmlessly(state_, [&] { state_->metadata.set(key, value); });
}

Status Writer::finish() noexcept {
  return attempt(state_, [&] {
    Error finished{ErrorKind::misuse, "the stream has been finished"};
    state_->gatherer.flush();
    state_->stream.write(state_->metadata);
    state_->stream.finish();
    state_->status = std::move(finished);
  });
}

Status Writer::readable() const noexcept {
  return guarded([&] {
    if (!state_) return;
    unwrap(state_->stream.readable());
    check_index_fits(state_->stream.frames(), state_->reader_limits);
  });
}

struct Reader::State {
  State(Source& source, const Limits& allowed) : frames(source, allowed), limits(allowed) {}

  FrameReader frames;
  Limits limits;
  MetadataSet metadata{limits};
  Status metadata_status;  // Too much of it does not keep a host from the trees.
  Status status;
};

Result<Reader> Reader::create(Source& source, const Limits& limits) noexcept {
  return guarded([&] { return Reader(std::make_unique<State>(source, limits)); });
}

Reader::Reader(std::unique_ptr<State> state) : state_(std::move(state)) {}
Reader::Reader(Reader&&) noexcept = default;
Reader& Reader::operator=(Reader&&) noexcept = default;
Reader::~Reader() = default;

Result<std::optional<Forest>> Reader::next() noexcept {
  return attempt(state_, [&]() -> std::optional<Forest> {
    while (const std::optional<Frame> frame = state_->frames.next()) {
      if (state_->metadata_status) {
        state_->metadata_status = caught([&] { state_->metadata.read(*frame); });
      }
      if (frame->header.trees == 0) continue;
      Budget budget(state_->limits);
      ForestData forest = decode_block(*frame, budget).forest;
      report_progress(progress_of(*frame));
      return forest_for_users(std::move(forest), budget);
    }
    return std::nullopt;
  });
}

Result<FileMetadata> Reader::metadata() const noexcept {
  return attempt_harmlessly(state_, [&] {
    unwrap(state_->metadata_status);
    return state_->metadata.entries();
  });
}

Result<FileMetadata> read_metadata(Source& source, const Limits& limits) noexcept {
  return guarded([&] {
    MetadataSet metadata(limits);
    FrameReader frames(source, limits);
    while (const std::optional<Frame> frame = frames.next()) {
      metadata.read(*frame);
      report_progress(progress_of(*frame));
    }
    return metadata.take();
  });
}

Result<std::vector<std::uint64_t>> count_block_nodes(Source& source,
                                                     const Limits& limits) noexcept {
  return guarded([&] {
    std::vector<std::uint64_t> counts;
    FrameReader frames(source, limits);
    while (const std::optional<Frame> frame = frames.next()) {
      if (frame->header.trees == 0) continue;
      Budget budget(limits);
      counts.push_back(locating_at(frame->offset, [&] {
        return read_payload(frame->payload, frame->header.trees, budget).nodes;
      }));
      report_progress(progress_of(*frame));
    }
    return counts;
  });
}

}  // namespace treepack
