// unpack_text on files that the library wrote. Packed text is covered by the command-line tests.
#include <limits>
#include <string>
#include <vector>

#include "convert/converter.h"
#include "file/file_index.h"
#include "support.h"
#include "treepack/stream.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

using namespace std::string_view_literals;

std::string packed(const Forest& forest) {
  std::string bytes;
  StringSink sink(bytes);
  Writer writer = unwrap(Writer::create(sink, {.modelled = false}));
  unwrap(writer.write(forest));
  unwrap(writer.finish());
  return bytes;
}

std::string unpacked(std::string_view bytes, const UnpackOptions& options) {
  MemorySource source(bytes);
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text(source, sink, options));
  return text;
}

// Trees of one node, whose value "n" counts from `first`.
Forest numbered(std::int64_t first, std::int64_t count) {
  ForestBuilder builder;
  const std::size_t column = builder.add_column("n", Type::int64);
  for (std::int64_t n = first; n < first + count; ++n) {
    builder.open_node();
    builder.set(column, n);
    builder.close_node();
    builder.end_tree();
  }
  return unwrap(builder.finish());
}

class CountingSource final : public RandomSource {
 public:
  explicit CountingSource(std::string_view bytes) : bytes_(bytes) {}
  std::uint64_t size() const override { return bytes_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    reads.emplace_back(offset, offset + buffer.size());
    return bytes_.read_at(offset, buffer);
  }

  mutable std::vector<std::pair<std::uint64_t, std::uint64_t>> reads;

 private:
  MemorySource bytes_;
};

// One node whose value "v" is spread over columns with these paths; the values count from 1.
Block nested(const std::vector<std::vector<std::uint32_t>>& paths) {
  Block block;
  block.forest.shapes.child_counts = {0};
  block.forest.shapes.end_tree();
  for (const auto& path : paths) {
    Column& column = block.forest.columns.emplace_back();
    column.name = "v";
    column.type = Type::uint64;
    column.path = path;
    column.append(0, std::uint64_t{block.forest.columns.size()});
  }
  return block;
}

std::string converted(const Block& block, std::string_view format, const Limits& limits = {}) {
  std::string text;
  StringSink sink(text);
  Converter converter(format, sink);
  Budget budget(limits);
  converter.write(block, {.count = block.forest.shapes.tree_count()}, budget);
  converter.finish();
  return text;
}

TEST_CASE("trees with no text unpack as JSON, with one warning") {
  ForestBuilder builder(3);
  builder.open_node();
  builder.set(builder.add_column("flag", Type::boolean), true);
  builder.set(builder.add_column("big", Type::uint64), UINT64_MAX);
  builder.set(builder.add_column("single", Type::float32), 0.1F);
  builder.set(builder.add_column("far", Type::float64), -std::numeric_limits<double>::infinity());
  builder.set(builder.add_column("price", Type::decimal), Decimal{150, -2});
  builder.set(builder.add_column("text", Type::bytes, Scope::tree), "a\0\""sv);
  builder.open_node(1);
  builder.close_node();
  builder.close_node();
  builder.end_tree();
  const std::string file = packed(unwrap(builder.finish()));

  std::vector<std::string> warnings;
  const std::string line =
      R"({"flag":true,"big":18446744073709551615,"single":0.1,"far":-Infinity,"price":1.50,)"
      R"("text":"a\u0000\"","children":[null,{"children":[null,null,null]},null]})"
      "\n";
  CHECK(unpacked(file + file, {.on_warning = [&](auto text) { warnings.emplace_back(text); }}) ==
        line + line);
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].find("JSON") != std::string::npos);
}

TEST_CASE("bytes that are not UTF-8 still make valid text") {
  ForestBuilder builder;
  builder.open_node();
  builder.set(builder.add_column("label", Type::bytes), "caf\xE9"sv);
  builder.close_node();
  builder.end_tree();
  int warnings = 0;
  CHECK(unpacked(packed(unwrap(builder.finish())),
                 {.to = "newick", .on_warning = [&](auto) { ++warnings; }}) == "café;\n");
  CHECK(warnings == 1);
}

TEST_CASE("columns with paths are rebuilt as nested lists") {
  const Block block = nested({{1, 1}, {0}, {1, 0}, {3, 1, 0}, {4, 0}});
  CHECK(converted(block, "json") == "{\"v\":[2,[3,1],null,[null,[4]],[5]],\"children\":[]}\n");
  CHECK(converted(block, "newick") == "''[&v={2,{3,1},,{,{4}},{5}}];\n");
  CHECK(converted(nested({{}, {}, {0, 0}}), "json") == "{\"v\":[1,2,[3]],\"children\":[]}\n");
}

TEST_CASE("a small block cannot convert to unbounded text") {
  CHECK(failure_of([] { converted(nested({{UINT32_MAX}}), "json", {.memory = 1 << 20}); }) ==
        ErrorKind::over_limit);

  Block block;
  Column& column = block.forest.columns.emplace_back();
  column.name = std::string(10'000, 'k');
  for (std::uint32_t node = 0; node < 1000; ++node) {
    block.forest.shapes.child_counts.push_back(0);
    block.forest.shapes.end_tree();
    column.append(node, "x"sv);
  }
  CHECK(failure_of([&] { converted(block, "json", {.work = 1'000'000}); }) ==
        ErrorKind::over_limit);
}

TEST_CASE("a slice reads no block that it does not need") {
  std::string file;
  for (std::int64_t stream = 0; stream < 5; ++stream) file += packed(numbered(stream * 500, 500));
  const std::vector<FramePlace> places = read_file_index(MemorySource(file), {});
  REQUIRE(places.size() == 5);

  const CountingSource source(file);
  std::string text;
  StringSink sink(text);
  const UnpackOptions options{.to = "newick", .trees = {-1001, 498, -1000}};
  CHECK(unwrap(unpack_text_by_index(source, sink, options)).trees == 2);
  CHECK(text == "''[&n=1499];\n''[&n=499];\n");
  for (std::size_t block = 0; block < places.size(); ++block) {
    // The search for a trailer's header may stray into the end of the block before it.
    const std::uint64_t start = places[block].offset;
    bool was_read = false;
    for (const auto& [begin, end] : source.reads) was_read |= begin <= start && start < end;
    CHECK(was_read == (block == 0 || block == 2));
  }
}

TEST_CASE("slices at the ends of the integers") {
  const std::string file = packed(numbered(0, 3));
  const auto chosen = [&](const TreeSlice& slice) {
    return unpacked(file, {.to = "csv", .trees = slice});
  };
  CHECK(chosen({INT64_MIN, INT64_MAX, INT64_MAX}) == "tree,id,parent,n\n0,1,,0\n");
  CHECK(chosen({INT64_MAX, INT64_MIN, INT64_MIN}) == "tree,id,parent,n\n2,1,,2\n");
  CHECK(chosen({INT64_MAX, {}, 1}) == "tree,id,parent\n");
  CHECK(failure_of([&] { chosen({{}, {}, 0}); }) == ErrorKind::misuse);
  CHECK(failure_of([&] { unpacked(file, {.to = "yaml"}); }) == ErrorKind::misuse);
}

}  // namespace
}  // namespace treepack
