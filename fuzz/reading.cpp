#include "reading.h"

#include <algorithm>
#include <tuple>

#include "base/failure.h"
#include "block/block.h"
#include "block/block_decoder.h"
#include "file/frame_reader.h"
#include "spelling/value_text.h"
#include "treepack/file.h"
#include "treepack/repack.h"
#include "treepack/stream.h"
#include "treepack/summary.h"
#include "treepack/unpack_text.h"

namespace treepack::fuzz {
namespace {

// Holds nothing, and stops a conversion that has shown enough.
class HashingSink final : public Sink {
 public:
  Status write(std::string_view bytes) override {
    size_ += bytes.size();
    if (size_ > 4 * kLimits.text_bytes) return Error{ErrorKind::over_limit, "enough"};
    for (const char byte : bytes) hash = hash * 131 + static_cast<std::uint8_t>(byte);
    return {};
  }

  std::uint64_t hash = 0;

 private:
  std::uint64_t size_ = 0;
};

template <class Summary>
bool was_unpacked(const Result<Summary>& result) {
  // Some text cannot be sliced, some formats cannot hold some trees, and few trees share leaves.
  return (result || result.error().kind != ErrorKind::misuse) && was_read(result);
}

void convert(std::string_view file, std::string_view format) {
  HashingSink sink;
  MemorySource source(file);
  was_unpacked(unpack_text(source, sink, {.to = std::string(format), .limits = kLimits}));
}

void convert_some_columns(std::string_view file) {
  HashingSink sink;
  const MemorySource source(file);
  was_unpacked(unpack_text_by_index(source, sink,
                                    {.to = "newick", .limits = kLimits, .columns = {{"label"}}}));
}

void slice_both_ways(std::string_view file, const TreeSlice& slice) {
  const UnpackOptions options{
      .to = slice.step < 0 ? "json" : "", .trees = slice, .limits = kLimits};
  HashingSink streamed;
  HashingSink indexed;
  MemorySource source(file);
  const bool by_stream = was_unpacked(unpack_text(source, streamed, options));
  const bool by_index = was_unpacked(unpack_text_by_index(source, indexed, options));
  expect(!by_stream || by_index, "a file that can be streamed has a sound index");
  expect(!by_stream || streamed.hash == indexed.hash, "the index leads to the same trees");
}

void check_column(const Column& column, std::uint32_t rows) {
  const std::size_t size = column.size();
  expect(column.words.size() == size &&
             column.exponents.size() == (column.type == Type::decimal ? size : 0) &&
             column.spelling_ids.size() == (column.spellings.size() > 1 ? size : 0),
         "a column's arrays are of one length");
  expect(std::ranges::is_sorted(column.rows) && (size == 0 || column.rows.back() < rows),
         "a column's rows exist, and are in order");
  std::string text;
  for (std::uint32_t index = 0; index < size; ++index) {
    text.clear();
    was_read(guarded([&] { put_spelled(column, index, text); }));
  }
}

void check_tree(const ShapeView& tree) {
  std::uint64_t awaited = tree.node_count() > 0 ? 1 : 0;
  for (const std::uint32_t children : tree.child_counts) {
    expect(awaited > 0 && (tree.arity == kOrdered || children <= tree.arity), "a shape is a tree");
    awaited = awaited - 1 + children;
  }
  expect(awaited == 0, "a tree has all its nodes");
  expect(tree.slots.size() == (tree.arity == kOrdered ? 0 : tree.node_count()) &&
             std::ranges::all_of(tree.slots, [&](unsigned slot) { return slot < tree.arity; }),
         "every slot exists");
}

void check_column_alone(const Frame& frame, const ForestData& whole) {
  if (whole.columns.empty()) return;
  const auto number = static_cast<std::uint32_t>(frame.payload.size() % whole.columns.size());
  Budget budget(kLimits);
  BlockDecoder decoder(frame, budget);
  decoder.decode(number);
  expect(decoder.block().forest.columns[number] == whole.columns[number],
         "a column is the same alone as in its block");
}

void inspect_blocks(std::string_view file) {
  MemorySource source(file);
  FrameReader reader(source, kLimits);
  while (const std::optional<Frame> frame = reader.next()) {
    if (frame->header.kind != FrameKind::block) continue;
    Budget for_report(kLimits);
    const Shapes shapes = describe_block(*frame, for_report).shapes;
    expect(shapes.tree_count() == frame->header.trees, "a block has the trees that it states");
    for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) check_tree(shapes.tree(tree));
    Budget budget(kLimits);
    const ForestData forest = decode_block(*frame, budget).forest;
    for (const Column& column : forest.columns)
      check_column(column, forest.row_count(column.scope));
    check_column_alone(*frame, forest);
  }
}

void walk_forests(std::string_view file) {
  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source, kLimits));
  while (const std::optional<Forest> forest = unwrap(reader.next())) {
    for (std::size_t index = 0; index < forest->node_count(); ++index) {
      const Node node = forest->node(index);
      std::size_t below = 0;
      for (Node child = node.first_child(); child; child = child.next_sibling()) {
        below += child.subtree_size();
      }
      expect(node.subtree_size() == below + 1, "a subtree is its root and its children's");
      static_cast<void>(node.value(index % (forest->columns().size() + 1)));
    }
  }
}

void fetch_trees(std::string_view file) {
  const MemorySource source(file);
  const FileReader reader = unwrap(FileReader::open(source, {kLimits, true}));
  const BlockRange blocks = reader.blocks_in(0, file.size());
  expect(blocks.last - blocks.first == reader.block_count(), "every block lies in the file");
  if (reader.tree_count() == 0) return;
  const Forest last_block = unwrap(reader.read_block(blocks.last - 1));
  const Node root = last_block.root(unwrap(reader.block_info(blocks.last - 1)).trees - 1);
  expect(unwrap(reader.read_tree(reader.tree_count() - 1)).node_count() ==
             (root ? root.subtree_size() : 0),
         "a tree is the same alone as in its block");
}

void read_metadata_both_ways(std::string_view file) {
  MemorySource source(file);
  const Result<FileMetadata> streamed = read_metadata(source, kLimits);
  const Result<FileMetadata> indexed =
      guarded([&] { return unwrap(unwrap(FileReader::open(source, {kLimits, true})).metadata()); });
  const bool by_index = was_read(indexed);
  if (!was_read(streamed)) return;
  expect(by_index ? *indexed == *streamed : indexed.error().kind == ErrorKind::over_limit,
         "the index leads to the same metadata");
}

// Twice over, so that there is something to join, and in blocks of a size that may cut it.
void repack_and_compare(std::string_view file) {
  const std::string twice = std::string(file).append(file);
  const auto contents_of = [](std::string_view packed) {
    HashingSink sink;
    MemorySource for_text(packed);
    MemorySource for_metadata(packed);
    const std::uint64_t trees = unwrap(unpack_text(for_text, sink, {.limits = kLimits})).trees;
    return std::tuple(trees, sink.hash, unwrap(read_metadata(for_metadata, kLimits)));
  };
  MemorySource source(twice);
  std::string copy;
  StringSink sink(copy);
  const std::uint64_t block_size = std::uint64_t{1} << file.size() % 4 * 5;
  const auto result =
      repack(source, sink, {{.modelled = false, .block_size = block_size}, kLimits});
  was_read(result);
  const auto before = guarded([&] { return contents_of(twice); });
  if (!was_read(before) || !succeeded(result, {ErrorKind::over_limit})) return;
  const auto after = guarded([&] { return contents_of(copy); });
  if (!succeeded(after, {ErrorKind::over_limit})) return;
  expect(*after == *before, "a repacked file has the same trees, text and metadata");
}

void summarise(std::string_view file) {
  const SummaryInput input{
      unwrap(TableReader::open(std::make_shared<MemorySource>(file), {{kLimits}}))};
  ConsensusOptions options;
  options.memory = kLimits.memory;
  options.rooted = file.size() % 2 == 0;
  for (const ConsensusMethod method : {ConsensusMethod::majority, ConsensusMethod::mcc}) {
    options.method = method;
    HashingSink sink;
    if (was_unpacked(write_consensus({&input, 1}, sink, options))) continue;
    // One tree has the same leaves as itself.
    options.trees.stop = 1;
  }
}

}  // namespace

void read_file(std::string_view file, std::size_t way) {
  if (way < format_names().size()) return convert(file, format_names()[way]);
  switch (way - format_names().size()) {
    case 0: return slice_both_ways(file, {1, std::nullopt, 2});
    case 1: return slice_both_ways(file, {-1, std::nullopt, -2});
    case 2: was_read(guarded([&] { walk_forests(file); })); break;
    case 3: was_read(guarded([&] { fetch_trees(file); })); break;
    case 4: return convert_some_columns(file);
    case 5: was_read(guarded([&] { inspect_blocks(file); })); break;
    case 6: was_read(guarded([&] { read_tables(file); })); break;
    case 7: was_read(guarded([&] { summarise(file); })); break;
    case 8: return read_metadata_both_ways(file);
    case 9: return repack_and_compare(file);
    default: convert(file, "");
  }
}

}  // namespace treepack::fuzz
