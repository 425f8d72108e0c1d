#include "treepack/file.h"

#include <sys/wait.h>

#include <csignal>
#include <random>

#include "file/frame.h"
#include "file/numbered_log.h"
#include "forest/forest_state.h"
#include "scratch_file.h"
#include "support.h"
#include "treepack/pack_text.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

TEST_CASE("every tree can be fetched, and byte ranges share the blocks out") {
  const MemoryFile file(sample_log());
  const FileReader reader = unwrap(FileReader::open(file));
  REQUIRE(reader.tree_count() == 36);
  for (std::uint64_t number = 0; number < 36; ++number) {
    const Forest tree = unwrap(reader.read_tree(number));
    CHECK(tree.tree_count() == 1);
    CHECK(is_tree(tree.root(0), number));
  }
  CHECK(reader.read_tree(36).error().kind == ErrorKind::misuse);
  CHECK(reader.read_block(reader.block_count()).error().kind == ErrorKind::misuse);
  for (const std::uint64_t share : {1, 37, 200, 10'000}) {
    std::size_t next = 0;
    for (std::uint64_t begin = 0; begin < file.size(); begin += share) {
      const BlockRange range = reader.blocks_in(begin, begin + share);
      REQUIRE(range.first == next);
      for (; next < range.last; ++next) CHECK(reader.block_info(next)->offset - begin < share);
    }
    CHECK(next == reader.block_count());
  }
}

TEST_CASE("a tree fetched from packed text has its labels as they were written") {
  MemorySource text("(1,2)0.50;\n(3,4)1e2;\n");
  MemoryFile file;
  unwrap(pack_text(text, file));
  const Forest tree = unwrap(unwrap(FileReader::open(file)).read_tree(1));
  CHECK(std::get<std::string_view>(tree.root(0).value("label")) == "1e2");
}

TEST_CASE("fetching one tree of a million reads under 1% of the file") {
  for (const bool with_values : {true, false}) {
    std::mt19937_64 random(1);
    ForestData data;
    if (with_values) data.columns.emplace_back().type = Type::uint64;
    for (std::uint32_t tree = 0; tree < 1'000'000; ++tree) {
      if (with_values) data.columns[0].append(data.shapes.node_count(), Value(random() % 256));
      for (auto depth = random() % 4; depth > 0; --depth) data.shapes.child_counts.push_back(1);
      data.shapes.child_counts.push_back(0);
      data.shapes.end_tree();
    }
    const Forest forest = ForestState::wrap(std::move(data));
    MemoryFile file;
    unwrap(unwrap(Appender::open(file)).append(forest));

    const Forest tree = unwrap(unwrap(FileReader::open(file)).read_tree(654'321));
    CHECK(tree.node_count() == forest.root(654'321).subtree_size());
    CHECK(tree.root(0).value(0) == forest.root(654'321).value(0));
    MESSAGE("read ", file.bytes_read, " of ", file.size(), " bytes");
    CHECK(file.bytes_read * 100 < file.size());
  }
}

TEST_CASE("a log cut at any byte keeps its whole blocks, with or without zeros after the cut") {
  const std::string log = sample_log();
  for (std::size_t size = 0; size <= log.size(); ++size) {
    CAPTURE(size);
    MemoryFile cut(log.substr(0, size));
    CHECK(reopen_and_extend(cut) == trees_in_whole_blocks(log, size));
    if (size == 0) continue;
    MemoryFile padded(log.substr(0, size) + std::string(300, '\0'));
    const std::size_t intact = std::min(log.find_first_not_of('\0', size), log.size());
    CHECK(reopen_and_extend(padded) == trees_in_whole_blocks(log, intact));
  }
}

TEST_CASE("a reader refuses an unfinished file unless told otherwise") {
  std::string log = sample_log();
  log.pop_back();
  CHECK(FileReader::open(MemorySource(log)).error().kind == ErrorKind::truncated);
}

TEST_CASE("damage before a torn tail is an error, and nothing is cut off") {
  const std::string log = sample_log();
  const std::string torn = log + log.substr(0, 30);
  for (std::size_t at = 0; at < log.size(); ++at) {
    for (const int mask : {0x01, 0x80}) {
      CAPTURE(at);
      MemoryFile file(torn);
      file.bytes[at] = static_cast<char>(file.bytes[at] ^ mask);
      CHECK_FALSE(Appender::open(file));
      CHECK(file.size() == torn.size());
    }
  }
}

TEST_CASE("bytes lost from the last block are not taken for a torn tail") {
  MemoryFile file;
  std::mt19937_64 random(2);
  {
    Appender log = unwrap(Appender::open(file));
    for (int tree = 0; tree < 100; ++tree) unwrap(log.append(numbered_trees(random())));
  }
  file.bytes.erase(100, 200);
  CHECK(Appender::open(file).error().kind == ErrorKind::corrupt);
}

TEST_CASE("another kind of file is left alone") {
  for (const std::string& contents : {std::string("notes\n"), std::string(100, '\0')}) {
    MemoryFile file(contents);
    CHECK(Appender::open(file).error().kind == ErrorKind::not_treepack);
    CHECK(file.bytes == contents);
  }
}

TEST_CASE("each read, write, sync and cut fails in turn, and no synced tree is lost") {
  const std::string log = sample_log();
  for (std::int64_t calls = 0;; ++calls) {
    CAPTURE(calls);
    MemoryFile file(log.substr(0, log.size() - 30));
    file.calls_before_failure = calls;
    std::uint64_t synced = 24;
    const std::optional<ErrorKind> failure = failure_of([&] {
      Appender appender = unwrap(Appender::open(file, kSmallBlocks));
      for (int stream = 0; stream < 2; ++stream) {
        const Status appended = appender.append(numbered_trees(appender.tree_count(), 12));
        unwrap(appender.sync());
        CHECK(appended);
        CHECK(file.durable_size == file.size());
        synced = appender.tree_count();
      }
    });
    if (file.calls_before_failure >= 0) {
      CHECK(calls > 15);
      break;
    }
    CHECK(failure == ErrorKind::io);
    CHECK(reopen_and_extend(file) >= synced);
  }
}

TEST_CASE("a file has one writer at a time, and is whole once that has gone") {
  const ScratchFile file;
  CHECK(open_file(file.path()).error().kind == ErrorKind::io);
  CHECK(open_file(file.folder()).error().kind == ErrorKind::io);
  {
    const Appender first = unwrap(Appender::open(file.path()));
    CHECK(Appender::open(file.path()).error().message.ends_with("another writer has it open"));
  }
  CHECK(count_numbered_trees(*unwrap(open_file(file.path()))) == 0);
  unwrap(unwrap(Appender::open(file.path())).append(numbered_trees(0, 5)));
  CHECK(count_numbered_trees(*unwrap(open_file(file.path()))) == 5);
}

// Reports the number of trees once it is open, and after each sync.
[[noreturn]] void append_until_killed(const char* path, int pipe, std::uint64_t seed) {
  std::ignore = guarded([&] {
    std::mt19937_64 random(seed);
    Appender log = unwrap(Appender::open(path, kSmallBlocks));
    for (;;) {
      const std::uint64_t synced = log.tree_count();
      if (write(pipe, &synced, sizeof synced) < 0) return;
      for (auto left = random() % 100; left > 0; --left) {
        unwrap(log.append(numbered_trees(log.tree_count())));
      }
      unwrap(log.sync());
    }
  });
  _exit(1);
}

// Returns the last count that the writer reported.
std::uint64_t kill_a_writer(const char* path, std::mt19937_64& random) {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  const pid_t writer = fork();
  REQUIRE(writer >= 0);
  if (writer == 0) append_until_killed(path, ends[1], random());
  close(ends[1]);
  std::uint64_t synced = 0;
  const auto hear = [&] { return read(ends[0], &synced, sizeof synced) > 0; };
  // Waiting for reports first keeps the moments spread out on a slow or busy machine.
  for (auto reports = random() % 4; reports > 0; --reports) REQUIRE(hear());
  usleep(random() % 1500);
  kill(writer, SIGKILL);
  int status = 0;
  waitpid(writer, &status, 0);
  REQUIRE(WIFSIGNALED(status));
  while (hear()) continue;
  close(ends[0]);
  return synced;
}

TEST_CASE("a writer killed at 200 random moments loses no synced tree") {
  const ScratchFile path;
  std::mt19937_64 random(3);
  unwrap(Appender::open(path.path()));
  std::uint64_t synced = 0;
  int unfinished = 0;
  for (int round = 0; round < 200; ++round) {
    synced = std::max(synced, kill_a_writer(path.path(), random));
    const std::unique_ptr<RandomSource> file = unwrap(open_file(path.path()));
    unfinished += !FileReader::open(*file);
    REQUIRE(unwrap(FileReader::open(*file, {.allow_unfinished = true})).tree_count() >= synced);
  }
  unwrap(Appender::open(path.path()));
  CHECK(count_numbered_trees(*unwrap(open_file(path.path()))) >= synced);
  MESSAGE(unfinished, " kills left an unfinished file; ", synced, " trees were synced");
  CHECK(synced > 1000);
}

}  // namespace
}  // namespace treepack
