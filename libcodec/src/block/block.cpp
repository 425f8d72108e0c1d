// Format: blocks.md, "Blocks".

#include "block/block.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "block/block_decoder.h"
#include "block/block_shapes.h"
#include "block/head.h"
#include "block/navigable_block.h"
#include "column/column_section.h"
#include "plan/plan.h"

namespace treepack {
namespace {

// Lists the head and each section that lies outside it. Returns what a section costs the file.
class FieldLister {
 public:
  FieldLister(const StoredBlock& stored, const Head& head, BlockReport& report)
      : stored_(stored), head_(head), report_(report) {
    report.head_bytes = head.stored_size;
    std::string about = "arity " + std::to_string(head.arity) + ", " + std::to_string(head.nodes) +
                        " nodes, " + std::to_string(head.columns.size()) + " columns";
    if (head.layout) about += ", " + std::to_string(head.layout->templates.size()) + " templates";
    report.fields.push_back({stored_.payload_offset, head.stored_size, "head", std::move(about)});
  }

  std::uint64_t add(std::string_view section, std::string name, std::string value) {
    const std::string_view payload = stored_.payload;
    const std::less_equal<> not_after;
    if (not_after(payload.data(), section.data()) &&
        not_after(section.data(), payload.data() + payload.size())) {
      const auto start = static_cast<std::uint64_t>(section.data() - payload.data());
      report_.fields.push_back(
          {stored_.payload_offset + start, section.size(), std::move(name), std::move(value)});
      return section.size();
    }
    // The head is compressed as a whole, so a section inside it takes its share.
    const std::uint64_t whole = head_.inline_bytes->size();
    const std::uint64_t share =
        section.size() * std::min<std::uint64_t>(head_.stored_size, whole) / whole;
    report_.head_bytes -= share;
    return share;
  }

 private:
  const StoredBlock& stored_;
  const Head& head_;
  BlockReport& report_;
};

void describe_columns(const Head& head, FieldLister& lister, BlockReport& report, Budget& budget) {
  std::vector<std::string> names(head.columns.size());
  for (const Head::ColumnEntry& entry : head.columns) {
    const bool of_templates = entry.header.hidden && entry.header.name.empty();
    names[entry.number] = of_templates ? "template" : entry.header.name;
  }
  report.columns.resize(head.columns.size());
  for (const Head::ColumnEntry& entry : head.columns) {
    ByteReader in(entry.section);
    const std::string coding = describe(read_recipe(in), names);
    // Any number of columns may name one whose name is long.
    budget.take_memory(coding.size(), 2);
    const std::uint64_t bytes =
        lister.add(entry.section, "column", names[entry.number] + ": " + coding);
    report.columns[entry.number] = {entry.header, entry.values, bytes, coding};
    report.columns[entry.number].name = names[entry.number];
  }
}

// Whether columns of few strings, the largest aside, are enough of the block to gain from being
// modelled together.
bool may_share_strings(const std::vector<CodedColumn>& columns, std::size_t payload_size) {
  std::size_t total = 0;
  std::size_t largest = 0;
  for (const CodedColumn& column : columns) {
    if (column.open_section.empty()) continue;
    total += column.section.size();
    largest = std::max(largest, column.section.size());
  }
  return total - largest > payload_size / 20;
}

std::uint64_t size_as_text(const Block& block) {
  if (block.layout) return block.layout->text_size;
  std::uint64_t size = 2 * std::uint64_t{block.forest.shapes.node_count()};
  for (const Column& column : block.forest.columns) {
    size += 8 * std::uint64_t{column.size()} + column.strings.all_bytes().size();
  }
  return size;
}

ColumnHints hints_for(const Block& block, const WriteOptions& options) {
  const std::uint64_t size = size_as_text(block);
  const std::uint64_t usual_size = std::min(options.block_size, WriteOptions().block_size);
  // So short a file cannot repay tables, and takes the mixer a millisecond or two.
  const bool is_short = !options.best && size < usual_size / 128;
  ColumnHints hints{.modelled = options.modelled,
                    .best = options.best,
                    .may_table = options.compatible == Compatibility::current && !is_short,
                    .input_size = std::max(size, usual_size),
                    .threads = options.threads};
  if (block.layout) {
    hints.node_key_column = block.layout->node_template_column;
    hints.tree_key_column = block.layout->tree_template_column;
    hints.known_text = block.layout->templates.all_bytes();
  }
  return hints;
}

// `plain` is the payload whose head is not modelled.
std::string with_modelled_head(Head head, const std::vector<CodedColumn>& columns,
                               std::string plain, const Tradeoff& tradeoff) {
  const std::size_t head_size = ByteReader(plain).varint() / 4;
  const std::size_t stored_size = stored_blob_size(plain);
  const std::size_t expected = stored_size * 2 / 3;
  if (!tradeoff.prefers({expected, time_for_modelled_text(head_size, expected)}, {stored_size}))
    return plain;
  std::string payload = write_payload(head, BlobEffort::modelled);
  if (!may_share_strings(columns, payload.size())) return payload;

  std::size_t open_size = 0;
  std::size_t closed_size = 0;
  for (std::size_t at = 0; at < columns.size(); ++at) {
    if (columns[at].open_section.empty()) continue;
    head.columns[at].section = columns[at].open_section;
    head.columns[at].in_head = true;
    open_size += columns[at].open_section.size();
    closed_size += columns[at].section.size();
  }
  if (!tradeoff.prefers({0, time_for_modelled_text(open_size, closed_size)}, {closed_size / 4}))
    return payload;
  std::string shared = write_payload(head, BlobEffort::modelled);
  return shared.size() < payload.size() ? shared : payload;
}

}  // namespace

void check_options(const WriteOptions& options) {
  if (options.best && (options.navigable || !options.modelled)) {
    fail(ErrorKind::misuse, "the best level is neither fast nor navigable");
  }
  if (!options.navigable) return;
  if (!options.family.empty()) fail(ErrorKind::misuse, "a navigable block has no family");
  if (options.compatible == Compatibility::release_0_1) {
    fail(ErrorKind::misuse, "release 0.1 cannot read a navigable block");
  }
}

std::string encode_block(const Block& block, const WriteOptions& options,
                         std::uint64_t first_tree) {
  if (options.navigable) return encode_navigable_block(block);
  const ForestData& forest = block.forest;
  ColumnHints hints = hints_for(block, options);
  const CodedShapes shapes = code_shapes(
      forest, options, first_tree,
      hints.balances() ? Tradeoff(guess_packed_size(forest), hints.input_size) : Tradeoff());
  hints.leaf_label_column = shapes.leaf_label_column;
  hints.other_bytes = shapes.section.size() + hints.known_text.size() / 8;
  const std::vector<CodedColumn> columns = code_columns(forest, shapes.extras, hints);
  Head head{forest.shapes.arity, forest.shapes.node_count(), shapes.form, shapes.section, {},
            block.layout};
  for (const CodedColumn& coded : columns) {
    const Column& column = forest.columns[coded.number];
    head.columns.push_back({coded.number, column, column.size(), coded.section});
  }
  std::string payload = write_payload(head, BlobEffort::thorough);
  if (!options.modelled) return payload;
  const Tradeoff tradeoff = hints.balances()
                                ? Tradeoff(static_cast<double>(payload.size()), hints.input_size)
                                : Tradeoff();
  return with_modelled_head(std::move(head), columns, std::move(payload), tradeoff);
}

Block decode_block(const StoredBlock& stored, Budget& budget) {
  BlockDecoder decoder(stored, budget);
  decoder.decode_all();
  return std::move(decoder).finish();
}

std::uint32_t check_block(const StoredBlock& stored, const Limits& limits) {
  Budget budget(limits);
  const Block block = decode_block(stored, budget);
  if (block.layout) {
    locating_at(stored.offset, [&] { encode_text(render(block, budget), block.layout->encoding); });
  }
  return block.forest.shapes.node_count();
}

BlockReport describe_block(const StoredBlock& stored, Budget& budget) {
  return locating_at(stored.offset, [&] {
    const Head head = read_payload(stored.payload, stored.trees, budget);
    BlockReport report;
    ShapeExtras extras;
    report.shapes =
        read_shapes(head, static_cast<std::uint32_t>(stored.trees), budget, extras, &report);
    if (head.layout) {
      report.text = static_cast<const TextTraits&>(*head.layout);
      report.text_size = head.layout->text_size;
    }
    FieldLister lister(stored, head, report);
    if (head.body) {
      describe_navigable_block(stored, head, report);
      return report;
    }
    report.shape_bytes = lister.add(head.shape_section, "shapes", report.shape_coding);
    describe_columns(head, lister, report, budget);
    return report;
  });
}

}  // namespace treepack
