// The one command that looks inside the library, since it shows the format itself.
#include <algorithm>
#include <memory>
#include <utility>

#include "base/crossing.h"
#include "base/failure.h"
#include "commands.h"
#include "dump/frame_fields.h"
#include "dump/tree_listing.h"
#include "failure.h"
#include "file/frame_reader.h"
#include "io/output.h"
#include "io/packed_input.h"
#include "messages/json_object.h"
#include "messages/report.h"
#include "usage/shared_options.h"

namespace treepack::cli {
namespace {

// A FrameReader checks stream headers but does not hand them over. This keeps what it has read.
class RecordingSource final : public Source {
 public:
  explicit RecordingSource(Source& source) : source_(source) {}

  Result<std::size_t> read(std::span<char> buffer) override {
    return guarded([&] {
      const std::size_t count = unwrap(source_.read(buffer));
      kept_.append(buffer.data(), count);
      return count;
    });
  }

  // Valid until the next read. Forgets all that comes before `offset`.
  std::string_view from(std::uint64_t offset) {
    kept_.erase(0, offset - std::exchange(offset_, offset));
    return kept_;
  }

 private:
  Source& source_;
  std::string kept_;
  std::uint64_t offset_ = 0;
};

std::string right_aligned(std::uint64_t number) {
  constexpr std::size_t kWidth = 10;
  const std::string digits = std::to_string(number);
  return std::string(kWidth - std::min(kWidth - 1, digits.size()), ' ') + digits;
}

class Dump final : public Command {
 public:
  CommandSpec spec() override {
    CommandSpec spec{
        "dump",
        "Show every frame and field with its offset, and each tree's index",
        {{"FILE", "", "A packed file", &file_},
         {"--draw", "", "Draw each tree with its values", &draw_},
         {"--json", "", "Write one JSON object", &json_},
         trees_option(slice_),
         order_option(order_, "The order of the indexes shown (default: the block's own)")},
        {"treepack dump trees.nwk.trpk", "treepack dump --draw --trees 0:2 trees.nwk.trpk"}};
    output_.declare(spec.options);
    decoding_.declare_memory_limit(spec.options);
    return spec;
  }

  ExitCode run() override {
    limits_ = decoding_.limits();
    const BlockFeed::Request request{parse_slice(slice_), limits_};
    return for_each_packed_input({file_}, [&](Input& input) {
      try {
        const InLibrary in_library;
        show_file(input, request);
      } catch (Failure& failure) {
        throw CommandError(std::move(failure.error));
      }
    });
  }

 private:
  void show_file(Input& input, const BlockFeed::Request& request) {
    Output& out = out_.emplace(output_);
    out.refuse_to_overwrite(input.status());
    if (json_) out.put("{\"frames\": [");
    if (slice_) {
      BlockFeed feed = input.can_seek() ? BlockFeed(static_cast<RandomSource&>(input), request)
                                        : BlockFeed(static_cast<Source&>(input), request);
      feed.for_each([&](const Frame& frame, const TreeRange& trees) { show(frame, trees); });
    } else {
      show_everything(input);
    }
    if (json_) out.put("\n]}\n");
    out.commit();
  }

  void show_everything(Input& input) {
    const Selection all({}, Selection::kUnknownTotal);
    RecordingSource source(input);
    FrameReader reader(source, limits_);
    while (const std::optional<Frame> frame = reader.next()) {
      if (frame->header.sequence == 0) {
        const std::uint64_t offset = frame->stream_offset;
        begin_part("header", stream_header_fields(source.from(offset), offset));
        end_part();
      }
      source.from(reader.offset());
      show(*frame, all.within(frame->first_tree, frame->header.trees));
    }
  }

  void show(const Frame& frame, const TreeRange& trees) {
    if (frame.header.kind != FrameKind::block) {
      begin_part(name_of(frame.header.kind), frame_fields(frame, {}));
      return end_part();
    }
    Budget describing(limits_);
    BlockReport report = describe_block(frame, describing);
    begin_part("block", frame_fields(frame, report.fields));
    Budget budget(limits_);
    Block block = draw_ ? decode_block(frame, budget) : Block{};
    // These have the colours that a family's index needs.
    block.forest.shapes = std::move(report.shapes);
    const Order order = order_.empty() ? report.order : order_named(order_);
    TreeListing(*out_, json_, draw_).list(block, trees, order, report.family, budget);
    end_part();
  }

  void begin_part(std::string_view kind, const Fields& fields) {
    const std::uint64_t offset = fields.front().offset;
    const std::uint64_t size = fields.back().offset + fields.back().size - offset;
    const bool first = !std::exchange(started_, true);
    if (!json_) {
      if (first) out_->put("    offset      size\n");
      out_->put(std::string(kind) + " at " + std::to_string(offset) + ", " + counted(size, "byte") +
                "\n");
      for (const BlockReport::Field& field : fields) {
        const std::string text = field.name + (field.value.empty() ? "" : ": ") + field.value;
        out_->put(right_aligned(field.offset) + right_aligned(field.size) + "  " + printable(text) +
                  "\n");
      }
      return;
    }
    std::vector<std::string> objects;
    for (const BlockReport::Field& field : fields) {
      JsonObject object;
      object.add("offset", field.offset).add("size", field.size);
      objects.push_back(object.add("name", field.name).add("value", field.value).text());
    }
    JsonObject part;
    part.add("kind", kind).add("offset", offset).add("size", size);
    out_->put(first ? "\n" : ",\n");
    out_->put(part.add_json("fields", json_array(objects)).open_array("trees"));
  }

  void end_part() {
    if (json_) out_->put("]}");
  }

  std::string file_ = "-";
  OutputOptions output_;
  DecodeOptions decoding_;
  std::optional<std::string> slice_;
  std::string order_;
  bool draw_ = false;
  bool json_ = false;

  Limits limits_;
  std::optional<Output> out_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Command> make_dump_command() { return std::make_unique<Dump>(); }

}  // namespace treepack::cli
