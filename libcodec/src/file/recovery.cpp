// Copies what is intact in a damaged file to a new one.
#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "base/io.h"
#include "base/pipeline.h"
#include "base/progress.h"
#include "block/block.h"
#include "file/file_index.h"
#include "file/salvage.h"
#include "file/trailer.h"
#include "treepack/inspect.h"

namespace treepack {
namespace {

// A header, a block and a trailer take more than this.
constexpr std::uint64_t kTooSmallForTrees = kStreamHeaderSize + 2 * kSmallestFrame;

enum class Verdict { sound, unchecked, lost };

struct CheckedFrame {
  Frame frame;
  Verdict verdict = Verdict::lost;
};

CheckedFrame check_frame(Frame frame, const Limits& limits) {
  const Status status = guarded([&] {
    if (frame.header.kind == FrameKind::block) check_block(frame, limits);
  });
  if (status) return {std::move(frame), Verdict::sound};
  const ErrorKind kind = status.error().kind;
  if (kind == ErrorKind::corrupt) return {std::move(frame), Verdict::lost};
  if (kind != ErrorKind::over_limit && kind != ErrorKind::unsupported) unwrap(status);
  return {std::move(frame), Verdict::unchecked};
}

bool is_trailer(const FoundFrame& frame) { return frame.header.kind == FrameKind::trailer; }

// The trailer that the frames call for. Nothing if some are missing.
std::optional<std::string> expected_trailer(const FoundStream& stream) {
  StreamLedger ledger;
  for (const auto& [sequence, frame] : stream.frames) {
    if (sequence != ledger.next_header(FrameKind::block, 0).sequence) return std::nullopt;
    if (is_trailer(frame)) break;
    ledger.add({frame.header.frame_size(), frame.header.trees}, frame.payload_checksum.value_or(0));
  }
  return encode_frame(ledger.next_header(FrameKind::trailer, 0), ledger.trailer_payload());
}

// The search reads a whole stream before any block of it is done, and must be open to cancelling.
class WatchedSource final : public RandomSource {
 public:
  explicit WatchedSource(const RandomSource& file) : file_(file) {}

  std::uint64_t size() const override { return file_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    const Status going_on = caught([] { report_progress(); });
    return going_on ? file_.read_at(offset, buffer) : going_on;
  }

 private:
  const RandomSource& file_;
};

class Copier {
 public:
  Copier(const RandomSource& file, Sink& copy, const Limits& limits, unsigned threads)
      : file_(file),
        copy_(copy),
        limits_(limits),
        pipeline_(threads, [this](const CheckedFrame& checked) { take(checked); }) {}

  Recovery run() && {
    std::optional<FoundStream> previous;
    find_streams(WatchedSource(file_), limits_, [&](FoundStream stream) {
      account_for_gap(previous, stream.begin, stream.frames.empty() || stream.frames.contains(0));
      copy_stream(stream);
      previous = std::move(stream);
    });
    if (!previous) fail(ErrorKind::not_treepack, "there is no trace of a treepack file in it");
    account_for_gap(previous, size_of(file_), true);
    return std::move(result_);
  }

 private:
  void copy_stream(const FoundStream& stream) {
    const std::size_t losses = result_.losses.size();
    bool is_intact = true;
    next_ = {};
    ledger_ = {};
    write_to(copy_, stream_header());
    for (const auto& entry : stream.frames) {
      const FoundFrame& found = entry.second;
      is_intact &= found.payload_checksum.has_value();
      pipeline_.submit([this, found] {
        return found.payload_checksum ? check_frame(read_found(file_, found), limits_)
                                      : CheckedFrame{{found.header}};
      });
    }
    pipeline_.drain();
    put(FrameKind::trailer, 0, ledger_.trailer_payload());
    if (is_intact && result_.losses.size() == losses && has_other_trailer(stream)) {
      lose({Loss::Kind::foreign, trees_before_, next_.first_tree});
    }
    result_.found_damage |= !stream.is_tidy || !is_intact;
    trees_before_ += next_.first_tree;
  }

  bool has_other_trailer(const FoundStream& stream) const {
    if (!has_trailer(stream)) return false;
    const FoundFrame& trailer = stream.frames.rbegin()->second;
    return read_range(file_, trailer.offset, trailer.end()) != expected_trailer(stream);
  }

  static bool has_trailer(const FoundStream& stream) {
    return !stream.frames.empty() && is_trailer(stream.frames.rbegin()->second);
  }

  void take(const CheckedFrame& checked) {
    const FrameHeader& header = checked.frame.header;
    report_progress(progress_of(checked.frame));
    if (header.sequence != next_.sequence || header.first_tree != next_.first_tree) {
      lose_trees(next_.first_tree, header.first_tree - next_.first_tree);
    }
    next_ = {.sequence = header.sequence + 1, .first_tree = header.first_tree + header.trees};
    if (header.kind == FrameKind::trailer) return;
    if (checked.verdict == Verdict::lost && header.kind == FrameKind::metadata &&
        header.trees == 0) {
      return lose({Loss::Kind::metadata, trees_before_ + header.first_tree});
    }
    if (checked.verdict == Verdict::lost) return lose_trees(header.first_tree, header.trees);
    put(header.kind, header.trees, checked.frame.payload);
    result_.trees += header.trees;
    result_.unchecked_blocks += checked.verdict == Verdict::unchecked ? 1 : 0;
  }

  void put(FrameKind kind, std::uint64_t trees, std::string_view payload) {
    write_to(copy_, ledger_.add_frame(kind, trees, payload));
  }

  // What lies between a stream, or the start of the file, and `end`. If the next stream has lost
  // its first frames, they explain any amount.
  void account_for_gap(const std::optional<FoundStream>& stream, std::uint64_t end,
                       bool needs_explaining) {
    const bool is_open = stream && !has_trailer(*stream);
    const std::uint64_t begin = stream ? stream->end : 0;
    result_.found_damage |= is_open || begin != end;
    const std::uint64_t size = end - std::min(begin, end);
    const bool may_have_held_trees =
        is_open ? !was_trailer(*stream, size)
                : needs_explaining && (size > kTooSmallForTrees || was_header(begin, size));
    if (may_have_held_trees) lose({Loss::Kind::unknown, trees_before_});
  }

  // Whether the bytes after the stream's last frame are its trailer, cut short or overwritten.
  bool was_trailer(const FoundStream& stream, std::uint64_t size) const {
    constexpr std::size_t kTelling = kFrameMarker.size() + 1;
    const std::optional<std::string> trailer = expected_trailer(stream);
    if (!trailer || size < kTelling || size > trailer->size()) return false;
    const std::string bytes = read_range(file_, stream.end, stream.end + size);
    const bool was_block = bytes.starts_with(kFrameMarker) &&
                           static_cast<FrameKind>(bytes[kTelling - 1]) == FrameKind::block;
    return trailer->starts_with(bytes) || (size == trailer->size() && !was_block);
  }

  bool was_header(std::uint64_t begin, std::uint64_t size) const {
    return size > 0 && stream_header().starts_with(read_range(file_, begin, begin + size));
  }

  void lose_trees(std::uint64_t first_in_stream, std::uint64_t trees) {
    const std::uint64_t first = trees_before_ + first_in_stream;
    Loss* const last = result_.losses.empty() ? nullptr : &result_.losses.back();
    if (last != nullptr && last->kind == Loss::Kind::trees &&
        last->first_tree + last->trees == first) {
      last->trees += trees;
    } else {
      lose({Loss::Kind::trees, first, trees});
    }
  }

  void lose(const Loss& loss) {
    Budget::check(result_.losses.size() * 2 * sizeof(Loss), "bytes of memory", limits_.memory);
    result_.losses.push_back(loss);
    result_.found_damage = true;
  }

  const RandomSource& file_;
  Sink& copy_;
  const Limits& limits_;
  Recovery result_;
  std::uint64_t trees_before_ = 0;  // In the damaged file's earlier streams.
  FrameHeader next_;                // What its next frame should be numbered.
  StreamLedger ledger_;             // Of the copy.
  Pipeline<CheckedFrame> pipeline_;
};

}  // namespace

Result<Recovery> recover_file(const RandomSource& damaged, Sink& copy,
                              const InspectOptions& options) noexcept {
  return guarded([&] { return Copier(damaged, copy, options.limits, options.threads).run(); });
}

}  // namespace treepack
