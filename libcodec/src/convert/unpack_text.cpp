#include "treepack/unpack_text.h"

#include <optional>
#include <type_traits>
#include <utility>

#include "base/failure.h"
#include "base/io.h"
#include "base/pipeline.h"
#include "block/block_decoder.h"
#include "convert/column_names.h"
#include "convert/converter.h"
#include "convert/selection.h"

namespace treepack {
namespace {

// A block on its way out: as its source's text, or else as trees to convert.
struct Decoded {
  TreeRange trees;
  Budget budget;
  Progress progress;
  std::optional<Block> block;
  std::string text;
};

std::string text_of_trees(const Block& block, const TreeRange& trees, Budget& budget) {
  if (!block.layout->separable && block.layout->dialect != Dialect::none) {
    fail(ErrorKind::misuse,
         "trees cannot be cut out of this " + std::string(dialect_name(block.layout->dialect)) +
             " text; they can be converted",
         Remedy::convert);
  }
  std::vector<TextSpan> spans;
  std::string text = render(block, budget, &spans);
  require(spans.size() == block.forest.shapes.tree_count(), "separable text lacks a tree");
  std::size_t kept = 0;
  std::size_t next = 0;
  const auto keep_up_to = [&](std::size_t end) {
    std::char_traits<char>::move(text.data() + kept, text.data() + next, end - next);
    kept += end - next;
  };
  for (std::uint32_t tree = 0, chosen = 0; tree < spans.size(); ++tree) {
    if (chosen < trees.count && trees[chosen] == tree) {
      ++chosen;
      continue;
    }
    keep_up_to(spans[tree].begin);
    next = spans[tree].end;
  }
  keep_up_to(text.size());
  text.resize(kept);
  return text;
}

Decoded decode(const Frame& frame, const TreeRange& trees, const UnpackOptions& options,
               const Converter& converter) {
  Decoded decoded{trees, Budget(options.limits), progress_of(frame)};
  BlockDecoder decoder(frame, decoded.budget);
  if (!options.to.empty() || !decoder.block().layout) {
    for (const std::uint32_t number : converter.columns_needed(decoder.block())) {
      decoder.decode(number);
    }
    decoded.block = std::move(decoder).finish();
    return decoded;
  }
  decoder.decode_all();
  const Block block = std::move(decoder).finish();
  decoded.text = locating_at(frame.offset, [&] {
    return encode_text(options.trees == TreeSlice{} ? render(block, decoded.budget)
                                                    : text_of_trees(block, trees, decoded.budget),
                       block.layout->encoding);
  });
  return decoded;
}

class Unpacker {
 public:
  Unpacker(Sink& sink, const UnpackOptions& options)
      : sink_(sink),
        options_(options),
        converter_(options.to.empty() ? "json" : options.to, sink,
                   {options.guard_formulas, options.on_warning, options.columns}),
        names_(options.columns) {
    if (options.to.empty() && options.columns) {
      fail(ErrorKind::misuse,
           "columns cannot be left out of the original text; it can be converted", Remedy::convert);
    }
    if (options.to.empty() && options.trees.step < 0) {
      fail(ErrorKind::misuse, "trees cannot be reversed in their own text; they can be converted",
           Remedy::convert);
    }
  }

  template <class Input>
  UnpackSummary run(Input& packed) {
    constexpr bool kCanLookAhead = std::is_const_v<Input>;
    if constexpr (kCanLookAhead) names_.check_against(packed, options_.limits);
    // A block without trees may hold some that could not be read, which calls for a warning.
    const bool with_outer_text = options_.to.empty() || options_.trees == TreeSlice{};
    BlockFeed feed(packed, {.trees = options_.trees,
                            .limits = options_.limits,
                            .with_outer_text = with_outer_text,
                            .repeatable = converter_.needs_survey()});
    if (std::optional<Decoded> only = converter_.needs_survey() ? survey(feed) : std::nullopt) {
      write(*std::move(only));
    } else {
      decode_each(feed, [&](Decoded decoded) { write(std::move(decoded)); });
    }
    // A block that was passed over may have the name.
    if (!kCanLookAhead && options_.trees == TreeSlice{}) names_.finish();
    converter_.finish();
    return summary_;
  }

 private:
  void decode_each(BlockFeed& feed, std::function<void(Decoded)> consume) {
    Pipeline<Decoded> pipeline(options_.threads, std::move(consume));
    pipeline.run([&] {
      feed.for_each([&](Frame frame, const TreeRange& trees) {
        pipeline.submit([this, trees, frame = std::move(frame)] {
          return decode(frame, trees, options_, converter_);
        });
      });
    });
  }

  // Returns the block if there is only one, which then need not be decoded again.
  std::optional<Decoded> survey(BlockFeed& feed) {
    std::optional<Decoded> only;
    bool first = true;
    decode_each(feed, [&](Decoded decoded) {
      Budget budget = decoded.budget;
      converter_.survey(*decoded.block, decoded.trees, budget);
      report_progress();
      only.reset();
      if (std::exchange(first, false)) only = std::move(decoded);
    });
    return only;
  }

  void write(Decoded decoded) {
    summary_.trees += decoded.trees.count;
    report_progress(decoded.progress);
    if (!decoded.block) {
      write_to(sink_, decoded.text);
      return;
    }
    if (options_.to.empty() && decoded.trees.count > 0 && options_.on_warning &&
        !std::exchange(told_of_json_, true)) {
      call_host(
          [&] { options_.on_warning("trees that were not packed from text are written as JSON"); });
    }
    for (const Column& column : decoded.block->forest.columns) names_.note(column);
    converter_.write(*decoded.block, decoded.trees, decoded.budget);
    converter_.flush();
  }

  Sink& sink_;
  const UnpackOptions& options_;
  Converter converter_;
  ColumnNameCheck names_;
  UnpackSummary summary_;
  bool told_of_json_ = false;
};

}  // namespace

Result<UnpackSummary> unpack_text(Source& packed, Sink& text,
                                  const UnpackOptions& options) noexcept {
  return guarded([&] { return Unpacker(text, options).run(packed); });
}

Result<UnpackSummary> unpack_text_by_index(const RandomSource& packed, Sink& text,
                                           const UnpackOptions& options) noexcept {
  return guarded([&] { return Unpacker(text, options).run(packed); });
}

}  // namespace treepack
