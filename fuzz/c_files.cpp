// Through the C interface: any bytes are refused as a file, or every call on them agrees with the
// others. An appender keeps every byte that it does not report, and what it adds can be read.
//
// An input is a byte that picks the calls, a byte for their options, and the file.
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "c_context.h"
#include "samples.h"
#include "treepack/unpack_text.h"

namespace treepack::fuzz {
namespace {

// A file on disk, which goes with whatever was set aside from it.
class ScratchLog {
 public:
  explicit ScratchLog(std::string_view contents) {
    std::ofstream(path, std::ios::binary) << contents;
  }
  ScratchLog(const ScratchLog&) = delete;
  ~ScratchLog() {
    unlink(path.c_str());
    unlink((path + ".tail1").c_str());
  }

  const std::string path =
      std::filesystem::temp_directory_path() / ("treepack-fuzz-" + std::to_string(getpid()));
};

int read_from_view(void* user, std::uint64_t offset, void* buffer, std::size_t size) {
  const std::string_view file = *static_cast<const std::string_view*>(user);
  expect(offset <= file.size() && size <= file.size() - offset, "a read lies inside the source");
  std::memcpy(buffer, file.data() + offset, size);
  return 0;
}

int append_to_string(void* user, const void* bytes, std::size_t size) {
  std::string& out = *static_cast<std::string*>(user);
  if (out.size() > kLimits.text_bytes) return ENOSPC;
  out.append(static_cast<const char*>(bytes), size);
  return 0;
}

void expect_ok(treepack_status status) { expect(status == TREEPACK_OK, "a sound call succeeds"); }

void walk_values(treepack_context* context, const treepack_forest* forest) {
  treepack_schema* made = nullptr;
  expect_ok(treepack_forest_schema(context, forest, &made));
  const Owned<treepack_schema> schema(made, treepack_schema_free);
  for (std::size_t column = 0; column < treepack_schema_column_count(made); ++column) {
    treepack_column_spec spec{};
    expect_ok(treepack_schema_column(context, made, column, &spec));
    const std::uint32_t* path = nullptr;
    std::size_t depth = 0;
    int is_list = 0;
    expect_ok(treepack_forest_path(context, forest, column, &path, &depth, &is_list));
    const std::size_t rows = (spec.flags & TREEPACK_PER_TREE) != 0
                                 ? treepack_forest_tree_count(forest)
                                 : treepack_forest_node_count(forest);
    treepack_value value{};
    for (std::size_t row = 0; row < rows; row += 1 + row / 8) {
      expect_ok(treepack_forest_value(context, forest, column, row, 0, &value));
      expect(value.type == spec.type, "a value has its column's type");
      if (value.present != 0 && value.type == TREEPACK_BYTES) {
        // A copy lets the sanitizer see every byte.
        const std::string_view bytes(value.as.bytes.data, value.as.bytes.size);
        expect(std::string(bytes) == bytes, "a value's bytes can be read");
      }
      expect_ok(treepack_forest_value(context, forest, column, row, 1, &value));
      expect(is_list != 0 || value.present == 0, "only a list has a second value in a row");
    }
    expect(treepack_forest_value(context, forest, column, rows, 0, &value) == TREEPACK_MISUSE,
           "there is no row past the last");
  }
}

// Returns the size of its last tree.
std::size_t walk_nodes(treepack_context* context, const treepack_forest* forest) {
  treepack_node node{};
  for (std::size_t number = 0; number < treepack_forest_node_count(forest); ++number) {
    expect_ok(treepack_forest_node(context, forest, number, &node));
    expect(node.parent == TREEPACK_NO_NODE || node.parent < number, "a parent comes first");
    expect(node.first_child == (node.child_count > 0 ? number + 1 : TREEPACK_NO_NODE),
           "a first child comes next");
  }
  const std::size_t root = treepack_forest_root(forest, treepack_forest_tree_count(forest) - 1);
  return root == TREEPACK_NO_NODE ? 0 : treepack_forest_node_count(forest) - root;
}

void read_block(treepack_context* context, const treepack_reader* reader, std::size_t block) {
  treepack_block info{};
  std::size_t first = 0;
  std::size_t last = 0;
  expect_ok(treepack_reader_block_info(context, reader, block, &info));
  expect_ok(treepack_reader_blocks_in(context, reader, info.offset, info.offset + info.size, &first,
                                      &last));
  expect(first == block && last == block + 1, "a block is the only one in its own bytes");

  treepack_forest* forest = nullptr;
  if (!was_decoded(treepack_read_block(context, reader, block, &forest))) {
    return expect(forest == nullptr && *treepack_message(context) != 0, "a failure has a message");
  }
  const Owned<treepack_forest> whole(forest, treepack_forest_free);
  expect(treepack_forest_tree_count(forest) == info.trees, "a block has the trees that it states");
  const std::size_t last_size = walk_nodes(context, forest);
  walk_values(context, forest);

  expect_ok(treepack_read_tree(context, reader, info.first_tree + info.trees - 1, &forest));
  const Owned<treepack_forest> one(forest, treepack_forest_free);
  expect(walk_nodes(context, forest) == last_size, "a tree is the same alone as in its block");
}

void fetch(treepack_context* context, std::string_view file, unsigned options) {
  const unsigned flags = options & TREEPACK_ALLOW_UNFINISHED;
  treepack_reader* reader = nullptr;
  const treepack_status status =
      treepack_reader_open_source(context, read_from_view, &file, file.size(), flags, &reader);
  const Owned<treepack_reader> by_source(reader, treepack_reader_free);
  expect(treepack_reader_open_memory(context, file.data(), file.size(), flags, &reader) == status,
         "memory opens as a source of the same bytes does");
  const Owned<treepack_reader> in_memory(reader, treepack_reader_free);
  if (!was_decoded(status) || treepack_reader_block_count(reader) == 0) return;
  read_block(context, by_source.get(), options / 2 % treepack_reader_block_count(reader));
}

void unpack_and_pack(treepack_context* context, std::string_view file, unsigned options) {
  const std::size_t choice = options % (2 * format_names().size());
  const std::string format(choice < format_names().size() ? format_names()[choice] : "");
  std::string text;
  const treepack_status status =
      treepack_unpack_text(context, file.data(), file.size(),
                           format.empty() ? nullptr : format.c_str(), append_to_string, &text);
  // The sink may have had enough, and some formats cannot hold some trees.
  if (status == TREEPACK_IO || status == TREEPACK_MISUSE || !was_decoded(status)) return;

  constexpr std::size_t kLongestToPack = 4096;
  if (text.size() > kLongestToPack) return;
  std::string packed;
  const treepack_status packing = treepack_pack_text(context, text.data(), text.size(), nullptr,
                                                     options / 128, append_to_string, &packed);
  if (packing == TREEPACK_SYNTAX) return;
  expect_ok(packing);
  std::string restored;
  const treepack_status unpacking = treepack_unpack_text(context, packed.data(), packed.size(),
                                                         nullptr, append_to_string, &restored);
  expect(unpacking == TREEPACK_OVER_LIMIT || (unpacking == TREEPACK_OK && restored == text),
         "what was packed comes back");
}

void append_a_cherry(treepack_context* context, treepack_appender* appender) {
  treepack_schema* made = nullptr;
  expect_ok(treepack_schema_new(context, TREEPACK_ORDERED, nullptr, 0, 0, &made));
  const Owned<treepack_schema> schema(made, treepack_schema_free);
  const std::uint32_t child_counts[] = {2, 0, 0};
  const treepack_tree cherry{3, child_counts, nullptr, nullptr};
  expect_ok(treepack_append(context, appender, made, &cherry));
  expect_ok(treepack_sync(context, appender));
  expect_ok(treepack_appender_readable(context, appender));
}

void append(treepack_context* context, std::string_view file, unsigned options) {
  const ScratchLog log(file);
  treepack_appender* opened = nullptr;
  if (!was_decoded(treepack_appender_open(context, log.path.c_str(), options & TREEPACK_MODELLED, 0,
                                          &opened))) {
    return expect(contents_of(log.path) == file, "a file that is refused is left alone");
  }
  const Owned<treepack_appender> appender(opened, treepack_appender_free);
  const std::uint64_t trees = treepack_appender_tree_count(opened);
  const std::size_t kept = file.size() - treepack_appender_dropped_bytes(opened);
  const std::string copy = treepack_appender_tail_copy(opened);
  expect(copy.empty() || contents_of(copy) == file.substr(kept), "a tail is set aside whole");
  append_a_cherry(context, opened);
  expect(contents_of(log.path).starts_with(file.substr(0, kept)), "no other byte changes");

  treepack_reader* made = nullptr;
  expect_ok(treepack_reader_open(context, log.path.c_str(), 0, &made));
  const Owned<treepack_reader> reader(made, treepack_reader_free);
  treepack_forest* fetched = nullptr;
  expect_ok(treepack_read_tree(context, made, trees, &fetched));
  const Owned<treepack_forest> tree(fetched, treepack_forest_free);
  expect(treepack_reader_tree_count(made) == trees + 1 && walk_nodes(context, fetched) == 3,
         "the tree that was appended is the last");
}

constexpr void (*kCalls[])(treepack_context*, std::string_view, unsigned) = {fetch, unpack_and_pack,
                                                                             append};

void check(std::string_view input) {
  Choices choices(input);
  const auto calls = choices.one_of(kCalls);
  const unsigned options = choices.below(256);
  calls(limited_context().get(), choices.rest(), options);
}

Inputs seeds() {
  Inputs inputs;
  const Inputs files = sample_files();
  for (std::size_t number = 0; number < files.size(); ++number) {
    const std::string start{static_cast<char>(number % std::size(kCalls)),
                            static_cast<char>(number / 3)};
    inputs.push_back(start + files[number]);
    if (number % 4 != 0) continue;
    // What a loss of power leaves of a second stream.
    std::string tail = files[number].substr(0, files[number].size() - number % 8);
    tail.replace(number % 24, 32, 32, '\0');
    inputs.push_back(start + files[1] + tail);
  }
  return inputs;
}

Inputs dictionary() {
  return {stream_header(), std::string(kFrameMarker), std::string(32, '\0'),
          encode_frame({FrameKind::trailer}, {"\0", 1})};
}

}  // namespace

Harness c_files_harness() { return {"c_files", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
