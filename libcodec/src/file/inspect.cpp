// treepack/inspect.h, but for recovery.
#include "treepack/inspect.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/failure.h"
#include "base/pipeline.h"
#include "base/string_pool.h"
#include "block/block.h"
#include "file/frame_reader.h"
#include "file/metadata_frame.h"

namespace treepack {
namespace {

// Runs `decode` on each block's frame, on several threads, and gives `consume` the results in
// order. Metadata goes to `metadata`. Returns the size of the file.
template <class Decode, class Consume>
std::uint64_t decode_every_block(Source& packed, const InspectOptions& options,
                                 const Decode& decode, const Consume& consume,
                                 MetadataSet& metadata) {
  using Product = std::pair<std::invoke_result_t<Decode, const Frame&>, Progress>;
  Pipeline<Product> pipeline(options.threads, [&](const Product& product) {
    consume(product.first);
    report_progress(product.second);
  });
  FrameReader reader(packed, options.limits);
  pipeline.run([&] {
    while (std::optional<Frame> frame = reader.next()) {
      metadata.read(*frame);
      if (frame->header.kind != FrameKind::block) continue;
      pipeline.submit([&decode, block = *std::move(frame)] {
        return Product(decode(block), progress_of(block));
      });
    }
  });
  return reader.offset();
}

void add_distinct(std::vector<std::string>& words, std::string_view word) {
  constexpr std::size_t kMostWords = 16;
  if (word.empty() || words.size() == kMostWords) return;
  if (std::ranges::find(words, word) == words.end()) words.emplace_back(word);
}

class Describer {
 public:
  explicit Describer(const Limits& limits) : limits_(limits) {}

  void add(const BlockReport& block) {
    ++file_.blocks;
    file_.text_bytes += block.text_size;
    file_.layout_bytes += block.head_bytes;
    if (block.text && block.text->dialect != Dialect::none) {
      add_distinct(file_.dialects, dialect_name(block.text->dialect));
    }
    add_shapes(block);
    for (const BlockReport::ColumnUse& use : block.columns) add_column(use);
    Budget::check(file_.columns.size(), "columns", limits_.columns);
  }

  FileDescription finish(std::uint64_t file_size, FileMetadata metadata) && {
    file_.metadata = std::move(metadata);
    file_.bytes = file_size;
    file_.container_bytes = file_size - file_.shape_bytes - file_.layout_bytes;
    for (const ColumnDescription& column : file_.columns) file_.container_bytes -= column.bytes;
    return std::move(file_);
  }

 private:
  void add_shapes(const BlockReport& block) {
    file_.trees += block.shapes.tree_count();
    file_.nodes += block.shapes.node_count();
    file_.shape_bits += block.shape_bits;
    file_.shape_bytes += block.shape_bytes;
    if (block.shapes.tree_count() == 0) return;
    if (std::ranges::count(file_.arities, block.shapes.arity) == 0) {
      file_.arities.push_back(block.shapes.arity);
    }
    add_distinct(file_.shape_codings, block.shape_coding);
    add_distinct(file_.families, block.family);
  }

  void add_column(const BlockReport::ColumnUse& use) {
    if (use.hidden) {
      file_.layout_bytes += use.bytes;
      return;
    }
    const std::string kind{static_cast<char>(use.scope), static_cast<char>(use.type)};
    const std::uint32_t number = column_keys_.intern(kind + use.name);
    if (number == file_.columns.size()) file_.columns.push_back({use.name, use.type, use.scope});
    ColumnDescription& column = file_.columns[number];
    column.list |= use.list || !use.path.empty();
    column.label |= use.label;
    column.values += use.values;
    column.bytes += use.bytes;
    add_distinct(column.codings, use.coding);
  }

  const Limits& limits_;
  FileDescription file_;
  StringPool column_keys_;
};

}  // namespace

bool looks_packed(std::string_view start) noexcept { return start.starts_with(kStreamMagic); }

Result<FileDescription> describe_file(Source& packed, const InspectOptions& options) noexcept {
  return guarded([&] {
    Describer describer(options.limits);
    MetadataSet metadata(options.limits);
    const std::uint64_t size = decode_every_block(
        packed, options,
        [&](const Frame& frame) {
          Budget budget(options.limits);
          return describe_block(frame, budget);
        },
        [&](const BlockReport& block) { describer.add(block); }, metadata);
    return std::move(describer).finish(size, metadata.take());
  });
}

Result<VerifySummary> verify_file(Source& packed, const InspectOptions& options) noexcept {
  return guarded([&] {
    VerifySummary total;
    MetadataSet metadata(options.limits);
    decode_every_block(
        packed, options,
        [&](const Frame& frame) {
          return VerifySummary{frame.header.trees, check_block(frame, options.limits)};
        },
        [&](const VerifySummary& block) {
          total.trees += block.trees;
          total.nodes += block.nodes;
        },
        metadata);
    return total;
  });
}

}  // namespace treepack
