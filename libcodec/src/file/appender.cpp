// Each sync ends a stream, and the next tree starts another: a file is any number of them.
#include <tuple>

#include "base/attempt.h"
#include "base/io.h"
#include "block/block.h"
#include "file/block_gatherer.h"
#include "file/torn_tail.h"
#include "forest/forest_state.h"
#include "treepack/file.h"

namespace treepack {

struct OpenStream {
  OpenStream(Sink& sink, const AppendOptions& options)
      : writer(sink, options.write, options.limits) {}

  StreamWriter writer;
  BlockGatherer gatherer{writer};
};

struct Appender::State {
  State(AppendTarget& file, const AppendOptions& chosen) : target(file), options(chosen) {
    check_options(options.write);
    const WholeFrames whole = find_frames_to_append_to(file, options.limits);
    earlier_frames = whole.places.size();
    found = mend_torn_tail(file, whole);
  }

  void append(const Forest& forest) {
    if (forest.tree_count() == 0) return;
    if (!stream) stream.emplace(target, options);
    stream->gatherer.add(ForestState::of(forest).data);
    appended += forest.tree_count();
  }

  // A file of no trees is one empty stream, not no bytes.
  bool has_unwritten() const {
    return stream || !unsynced_metadata.empty() || size_of(target) == 0;
  }

  void sync() {
    if (!stream && has_unwritten()) stream.emplace(target, options);
    if (stream) {
      stream->gatherer.flush();
      // Last, so that no crash keeps it without the trees that it may speak of.
      stream->writer.write(unsynced_metadata);
      stream->writer.finish();
      earlier_frames += stream->writer.frames();
      if (earlier_streams_readable) earlier_streams_readable = stream->writer.readable();
      stream.reset();
    }
    unwrap(call_host([&] { return target.sync(); }));
  }

  void check_readable() const {
    unwrap(earlier_streams_readable);
    if (stream) unwrap(stream->writer.readable());
    check_index_fits(earlier_frames + (stream ? stream->writer.frames() : 0), options.limits);
  }

  std::unique_ptr<AppendTarget> owned_file;
  AppendTarget& target;
  AppendOptions options;
  MetadataSet unsynced_metadata{options.limits};
  Mending found;
  std::uint64_t earlier_frames = 0;
  Status earlier_streams_readable;
  std::uint64_t appended = 0;
  std::optional<OpenStream> stream;
  Status status;
};

Result<Appender> Appender::open(const char* path, const AppendOptions& options) noexcept {
  return guarded([&] {
    auto file = unwrap(open_file_to_append(path));
    auto state = std::make_unique<State>(*file, options);
    state->owned_file = std::move(file);
    return Appender(std::move(state));
  });
}

Result<Appender> Appender::open(AppendTarget& target, const AppendOptions& options) noexcept {
  return guarded([&] { return Appender(std::make_unique<State>(target, options)); });
}

Appender::Appender(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
Appender::Appender(Appender&&) noexcept = default;

Appender& Appender::operator=(Appender&& other) noexcept {
  // The file that this had is synced and closed as `taken` goes.
  Appender taken(std::move(other));
  state_.swap(taken.state_);
  return *this;
}

Appender::~Appender() {
  if (!state_ || !state_->status) return;
  // The host has been told that these trees are appended, and could not be told otherwise.
  const ProgressScope cannot_be_cancelled({});
  if (state_->has_unwritten()) std::ignore = sync();
}

Status Appender::append(const Forest& forest) noexcept {
  return attempt(state_, [&] { state_->append(forest); });
}

Status Appender::set_metadata(std::string_view key, std::string_view value) noexcept {
  return attempt_harmlessly(state_, [&] { state_->unsynced_metadata.set(key, value); });
}

Status Appender::sync() noexcept {
  return attempt(state_, [&] { state_->sync(); });
}

std::uint64_t Appender::tree_count() const noexcept {
  return state_ ? state_->found.trees + state_->appended : 0;
}

std::uint64_t Appender::dropped_bytes() const noexcept {
  return state_ ? state_->found.dropped_bytes : 0;
}

std::string_view Appender::tail_copy() const noexcept {
  return state_ ? state_->found.tail_copy.c_str() : "";
}

Status Appender::readable() const noexcept {
  return guarded([&] {
    if (state_) state_->check_readable();
  });
}

}  // namespace treepack
