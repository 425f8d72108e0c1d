#include "treepack/repack.h"

#include <random>

#include "block/block.h"
#include "file/frame_reader.h"
#include "file/numbered_log.h"
#include "numbered_trees.h"
#include "repack/contents_digest.h"
#include "treepack/inspect.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

const WriteOptions kFast{.modelled = false};

Result<std::string> try_repack(const std::string& file, const RepackOptions& options) {
  MemorySource source(file);
  std::string copy;
  StringSink sink(copy);
  const Result<RepackSummary> summary = repack(source, sink, options);
  if (!summary) return summary.error();
  CHECK((summary->bytes_before == file.size() && summary->bytes_after == copy.size()));
  return copy;
}

std::string repacked(const std::string& file, const WriteOptions& options = kFast) {
  return unwrap(try_repack(file, {options}));
}

std::string unpacked(const std::string& file, const UnpackOptions& options = {}) {
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text_by_index(MemorySource(file), sink, options));
  return text;
}

FileDescription described(const std::string& file) {
  MemorySource source(file);
  return unwrap(describe_file(source));
}

std::string appended(const std::vector<std::string>& texts, const PackOptions& options = {kFast}) {
  std::string file;
  for (const std::string& text : texts) file += packed_text(text, options);
  return file;
}

// Returns the copy's number of blocks.
std::uint64_t check_repack(const std::string& file, std::uint64_t block_size = 1 << 20) {
  const std::string copy = repacked(file, {.modelled = false, .block_size = block_size});
  CHECK(unpacked(copy) == unpacked(file));
  CHECK(unpacked(copy, {.to = "json"}) == unpacked(file, {.to = "json"}));
  return described(copy).blocks;
}

std::string log_synced_after_each(const std::vector<Forest>& forests) {
  MemoryFile file;
  Appender log = unwrap(Appender::open(file));
  for (const Forest& forest : forests) {
    unwrap(log.append(forest));
    unwrap(log.sync());
  }
  return file.bytes;
}

TEST_CASE("a log that was synced after each tree becomes the file that is written at once") {
  std::vector<Forest> trees;
  trees.reserve(1000);
  for (std::uint64_t number = 0; number < 1000; ++number) trees.push_back(numbered_trees(number));
  const std::string log = log_synced_after_each(trees);
  for (const WriteOptions& options :
       {WriteOptions{}, WriteOptions{.modelled = false, .block_size = 500, .threads = 3}}) {
    std::string at_once;
    StringSink sink(at_once);
    Writer writer = unwrap(Writer::create(sink, options));
    unwrap(writer.write(numbered_trees(0, 1000)));
    unwrap(writer.finish());
    CHECK(repacked(log, options) == at_once);
    CHECK(at_once.size() * 10 < log.size());
  }
}

TEST_CASE("blocks are written while the file is still being read") {
  struct Lagging final : Source, Sink {
    Result<std::size_t> read(std::span<char> buffer) override {
      const std::size_t size = *source.read(buffer);
      most_unwritten = std::max(most_unwritten, unwritten += size);
      return size;
    }
    Status write(std::string_view) override {
      unwritten = 0;
      return {};
    }

    MemorySource source{""};
    std::size_t unwritten = 0;
    std::size_t most_unwritten = 0;
  };
  for (const std::string& stream : {appended({"(a,b);\n"}), sample_log()}) {
    std::string file;
    for (int copy = 0; copy < 200; ++copy) file += stream;
    Lagging ends;
    ends.source = MemorySource(file);
    unwrap(repack(ends, ends, {{.modelled = false, .block_size = 50}}));
    CHECK(ends.most_unwritten < file.size() / 10);
  }
}

TEST_CASE("trees keep their own columns unless mixing is asked for") {
  ForestBuilder other;
  other.open_node();
  other.set(other.add_column("name", Type::bytes), "ash");
  other.close_node();
  other.end_tree();
  const Forest named = unwrap(other.finish());
  const std::string log =
      log_synced_after_each({numbered_trees(0), named, numbered_trees(2), named});
  CHECK(check_repack(log) == 4);
  const std::string mixed = repacked(log, {.mix_columns = true});
  CHECK(described(mixed).blocks == 1);
  CHECK(unpacked(mixed) == unpacked(log));
}

TEST_CASE("appended text becomes what packing all of it gives") {
  std::mt19937_64 random(1);
  std::vector<std::string> lines;
  std::string text;
  for (int tree = 0; tree < 200; ++tree) {
    // Alone, these are integers or decimals, and their labels numbers or words.
    const std::string length = std::to_string(random() % 50) + (random() % 2 == 0 ? "" : ".25");
    const std::string label = random() % 2 == 0 ? "1" : "ash";
    text += lines.emplace_back("(" + label + ":" + length + ",2:" + length + ");\n");
  }
  for (const WriteOptions& options : {kFast, WriteOptions{.block_size = 700, .threads = 2}}) {
    CHECK(repacked(appended(lines), options) == packed_text(text, {options}));
    CHECK(repacked(appended({text}), options) == packed_text(text, {options}));
  }
}

TEST_CASE("each kind of layout is joined and cut") {
  const std::string pretty =
      "{\n  \"a\": 1,\n  \"children\": [\n    {\n      \"a\": 2\n    }\n  ]\n}";
  std::string many_keys = "{";
  for (int key = 0; key < 400; ++key) many_keys += "\"k" + std::to_string(key) + "\":[1,2],";
  many_keys += "\"children\":[]}\n";
  struct Case {
    std::string text;
    std::uint64_t pieces;
  };
  for (const Case& each : std::vector<Case>{
           {"tree,id,parent,v\n0,1,,a\n0,2,1,b\n1,3,,c\n", 2},
           {"tree,id,parent\n0,1,\n1,3,\n0,2,1\n", 1},
           {"#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b c';\ntree x=(1,2);\ntree y=(2,1);\nend;\n",
            2},
           {"(S (NP a)\n   (VP b))\n(S (NP c)\n   (VP d))\n", 2},
           {R"({"n":"\u00e9\"","v":1e3}{"n":"\u00E9\u00e9","v":true})", 2},
           {pretty + pretty, 2},
           {"[\n" + pretty + ",\n" + pretty + "\n]\n", 2},
           {many_keys + many_keys, 2},
           {std::string("\xFF\xFE(\0a\0)\0;\0(\0b\0)\0;\0", 18), 2}}) {
    INFO(each.text);
    const std::string file = appended({each.text, each.text, each.text});
    CHECK(check_repack(file) == 1);
    CHECK(check_repack(file, 1) == 3 * each.pieces);
    CHECK(check_repack(repacked(file), 1) == 3 * each.pieces);
  }
}

TEST_CASE("text is not joined where its blanks would line up differently") {
  const std::string aligned = "(S (NP a)\n   (VP b))";
  CHECK(check_repack(appended({aligned, aligned})) == 2);
}

TEST_CASE("dialects, arities and trees without text keep to their own blocks, in order") {
  const std::string file = appended({"(a,b);\n", "(c);\n", "{\"x\":1}\n", "(..)\n", "(...)\n"}) +
                           sample_log() + appended({"", "d;\n"});
  CHECK(check_repack(file) == 6);
}

TEST_CASE("a slice still finds every header and footer") {
  const std::string nexus = "#NEXUS\nbegin trees;\ntree a=(a,b);\ntree b=(c,d);\ntree c=e;\nend;\n";
  const std::string file = appended({nexus, nexus, nexus, nexus});
  for (const std::uint64_t block_size : {1, 30, 90}) {
    const std::string copy = repacked(file, {.modelled = false, .block_size = block_size});
    CHECK(unpacked(copy, {.trees = {4, 5}}) == unpacked(file, {.trees = {4, 5}}));
  }
}

TEST_CASE("an integer is not rounded to share a column") {
  const std::string copy =
      repacked(appended({"{\"v\":9007199254740993}\n", "{\"v\":0.1234567890123456789012345}\n"}));
  const MemorySource source(copy);
  const Forest block = unwrap(unwrap(FileReader::open(source)).read_block(0));
  REQUIRE(block.tree_count() == 2);
  CHECK(block.root(0).value("v") == Value(std::int64_t{9007199254740993}));
}

TEST_CASE("a few other numbers are not rounded to join many floats") {
  std::mt19937_64 random(1);
  const auto check_kept = [&](const char* format, auto draw, const std::string& other) {
    CAPTURE(other);
    std::string floats;
    for (int row = 0; row < 400; ++row) {
      char number[40];
      std::snprintf(number, sizeof number, format, double{draw()});
      floats += std::string("{\"v\":") + number + "}\n";
    }
    const std::string file = appended({floats, "{\"v\":" + other + "}\n"});
    const auto last_value = [](const std::string& bytes) {
      const MemorySource source(bytes);
      return unwrap(unwrap(FileReader::open(source)).read_tree(400)).root(0).value("v");
    };
    CHECK(last_value(repacked(file)) == last_value(file));
    CHECK(check_repack(file) == 1);
  };
  for (const char* other : {"16777217", "1234.56789012", "1e60"}) {
    check_kept("%.9g", [&] { return std::generate_canonical<float, 24>(random); }, other);
  }
  check_kept(
      "%.17g", [&] { return std::generate_canonical<double, 53>(random); }, "900719925474099.33");
}

TEST_CASE("long text around the trees is stored as each level would store it") {
  std::string text = "#NEXUS\nbegin trees;\ntree a=(a,b);\ntree b=(c,d);\nend;\nbegin notes;\n";
  for (int line = 0; line < 1500; ++line) text += "text " + std::to_string(line * 7919) + ";\n";
  const std::string modelled = packed_text(text, {});
  CHECK(repacked(appended({text}), {}) == modelled);
  CHECK(repacked(modelled) == appended({text}));
  CHECK(check_repack(modelled, 1) == 2);
}

TEST_CASE("text that was kept unread is still owned up to") {
  PackOptions lenient{kFast};
  lenient.lenient = true;
  const std::string copy = repacked(appended({"{\"a\":1}\n", "{\"a\":2}\noops\n"}, lenient));
  int warnings = 0;
  unpacked(copy, {.to = "json", .on_warning = [&](std::string_view) { ++warnings; }});
  CHECK(warnings == 1);
}

TEST_CASE("metadata and frames of later versions are kept") {
  MemoryFile file;
  {
    Appender log = unwrap(Appender::open(file));
    unwrap(log.set_metadata("schema", "1"));
    unwrap(log.sync());
    for (std::uint64_t tree = 0; tree < 20; ++tree) {
      unwrap(log.append(numbered_trees(tree)));
      unwrap(log.set_metadata("last", std::to_string(tree)));
      unwrap(log.sync());
    }
  }
  StreamLedger ledger;
  file.bytes +=
      stream_header() + ledger.add_frame(FrameKind::first_skippable, 0, "from the future");
  file.bytes += ledger.add_frame(FrameKind::trailer, 0, ledger.trailer_payload());

  const std::string copy = repacked(file.bytes);
  CHECK(described(copy).metadata == FileMetadata{{"schema", "1"}, {"last", "19"}});
  CHECK(copy.find("last") == copy.rfind("last"));
  CHECK(copy.find("from the future") != std::string::npos);
  MemorySource source(copy);
  Reader reader = unwrap(Reader::create(source));
  CHECK(unwrap(reader.next())->tree_count() == 20);
  CHECK(unwrap(reader.metadata()).contains("schema"));
}

TEST_CASE("a file of nothing stays a file") {
  CHECK(repacked(appended({"", ""})) == appended({""}));
}

TEST_CASE("damage, a missing end and limits are errors") {
  std::string log = sample_log();
  CHECK(try_repack(log.substr(0, log.size() - 1), {}).error().kind == ErrorKind::truncated);
  CHECK(try_repack("(a,b);", {}).error().kind == ErrorKind::not_treepack);
  // Each block is within the limit, but one of them all is not.
  CHECK(try_repack(log, {.limits = {.nodes = 30}}).error().kind == ErrorKind::over_limit);
  CHECK(try_repack(log, {{.block_size = 60}, {.nodes = 30}}).ok());
  log[log.size() / 2] ^= 1;
  CHECK(try_repack(log, {}).error().kind == ErrorKind::corrupt);
}

TEST_CASE("a digest notices other values or text, but not other blocks") {
  const auto digest_of = [](const std::string& file) {
    ContentsDigest digest;
    MemorySource source(file);
    FrameReader frames(source, {});
    while (const std::optional<Frame> frame = frames.next()) {
      if (frame->header.kind != FrameKind::block) continue;
      Budget budget;
      const Block block = decode_block(*frame, budget);
      block.layout ? digest.add(block, render(block, budget)) : digest.add(block.forest);
    }
    return digest;
  };
  const auto of_numbers = [&](std::uint64_t first, std::uint64_t second) {
    return digest_of(log_synced_after_each({numbered_trees(first), numbered_trees(second)}));
  };
  CHECK((of_numbers(0, 1) == digest_of(log_synced_after_each({numbered_trees(0, 2)}))));
  CHECK((of_numbers(0, 3) != of_numbers(3, 0)));
  CHECK((digest_of(appended({"(a);\n", "(b);\n"})) == digest_of(appended({"(a);\n(b);\n"}))));
  CHECK((digest_of(appended({"(a);\n(b);\n"})) != digest_of(appended({"(a); (b);\n"}))));
}

}  // namespace
}  // namespace treepack
