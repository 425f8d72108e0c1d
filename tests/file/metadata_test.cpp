#include "treepack/metadata.h"

#include "file/frame.h"
#include "file/numbered_log.h"
#include "treepack/inspect.h"

namespace treepack {
namespace {

using namespace std::string_literals;

FileMetadata indexed_metadata(const std::string& bytes, const ReadOptions& options = {}) {
  const MemorySource source(bytes);
  return unwrap(unwrap(FileReader::open(source, options)).metadata());
}

// Each sync of six trees also sets "trees" and "again" to the number of trees so far.
std::string log_that_counts() {
  MemoryFile file;
  Appender log = unwrap(Appender::open(file, kSmallBlocks));
  for (std::uint64_t trees = 6; trees <= 18; trees += 6) {
    unwrap(log.set_metadata("trees", std::to_string(trees)));
    unwrap(log.append(numbered_trees(log.tree_count(), 6)));
    unwrap(log.set_metadata("again", std::to_string(trees)));
    unwrap(log.sync());
  }
  return file.bytes;
}

TEST_CASE("every reader gives the last value of each key") {
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink, kSmallBlocks.write));
  unwrap(writer.set_metadata("early", "1"));
  unwrap(writer.set_metadata("both", "2"));
  unwrap(writer.write(numbered_trees(0, 10)));
  unwrap(writer.set_metadata("both", "3"));
  unwrap(writer.set_metadata("\0\xFF"s, ""));
  unwrap(writer.finish());
  CHECK(writer.set_metadata("late", "4").error().kind == ErrorKind::misuse);

  const FileMetadata expected{{"early", "1"}, {"both", "3"}, {"\0\xFF"s, ""}};
  MemorySource streamed(file);
  MemorySource described(file);
  CHECK(indexed_metadata(file) == expected);
  CHECK(unwrap(read_metadata(streamed)) == expected);
  CHECK(unwrap(describe_file(described)).metadata == expected);

  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source));
  REQUIRE(unwrap(reader.next()).has_value());
  CHECK(unwrap(reader.metadata()) == FileMetadata{{"early", "1"}, {"both", "2"}});
  while (unwrap(reader.next())) {
  }
  CHECK(unwrap(reader.metadata()) == expected);
  CHECK(count_numbered_trees(source) == 10);
}

TEST_CASE("metadata needs no trees, and is read without the blocks") {
  MemoryFile file(sample_log());
  unwrap(unwrap(Appender::open(file)).set_metadata("owner", "ash"));
  CHECK(file.durable_size == file.size());

  const FileReader reader = unwrap(FileReader::open(file));
  file.bytes_read = 0;
  CHECK(unwrap(reader.metadata()) == FileMetadata{{"owner", "ash"}});
  CHECK(file.bytes_read < 60);
  CHECK(reader.tree_count() == 36);
}

TEST_CASE("a crash keeps all of a sync's metadata or none, and never without its trees") {
  const std::string whole = log_that_counts();
  std::uint64_t latest = 0;
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    MemoryFile file(whole.substr(0, size));
    FileMetadata seen = indexed_metadata(file.bytes, {.allow_unfinished = true});
    const std::uint64_t trees = reopen_and_extend(file);
    REQUIRE(indexed_metadata(file.bytes) == seen);
    const std::uint64_t noted = seen.empty() ? 0 : std::stoull(seen["trees"]);
    REQUIRE(seen["again"] == seen["trees"]);
    REQUIRE((latest <= noted && noted <= trees && trees <= noted + 6));
    latest = noted;
  }
  CHECK(latest == 18);
}

TEST_CASE("recovery keeps metadata, and owns up to what it loses") {
  std::string file = log_that_counts();
  const auto recovered = [&](const Loss& loss) {
    std::string copy;
    StringSink sink(copy);
    CHECK(unwrap(recover_file(MemorySource(file), sink)).losses.back() == loss);
    return indexed_metadata(copy).at("trees");
  };
  file[kStreamHeaderSize + 14] ^= 1;
  CHECK(recovered({Loss::Kind::trees, 0, 5}) == "18");

  file[file.rfind("again")] ^= 1;
  CHECK(failure_of([&] { indexed_metadata(file); }) == ErrorKind::corrupt);
  CHECK(recovered({Loss::Kind::metadata, 18}) == "12");
}

TEST_CASE("limits bound the metadata that is set and read, but not the trees beside it") {
  const Limits limits{.memory = 100'000};
  const std::string value(40'000, 'v');
  MemoryFile file;
  Appender log = unwrap(Appender::open(file, {.limits = limits}));
  for (const char* key : {"a", "b", "a", "b"}) unwrap(log.set_metadata(key, value));
  CHECK(log.set_metadata("c", value).error().kind == ErrorKind::over_limit);
  unwrap(log.sync());
  CHECK(indexed_metadata(file.bytes, {limits}).size() == 2);

  unwrap(log.set_metadata("c", value));
  unwrap(log.sync());
  unwrap(log.append(numbered_trees(0)));
  unwrap(log.sync());
  CHECK(failure_of([&] { indexed_metadata(file.bytes, {limits}); }) == ErrorKind::over_limit);
  MemorySource source(file.bytes);
  Reader reader = unwrap(Reader::create(source, limits));
  CHECK(unwrap(reader.next())->tree_count() == 1);
  CHECK(reader.metadata().error().kind == ErrorKind::over_limit);
}

}  // namespace
}  // namespace treepack
