#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>

#include "file/numbered_log.h"
#include "scratch_file.h"

namespace treepack {
namespace {

constexpr std::uint64_t kSynced = 36;

// The stream that a writer adds to `sample_log`, with its trailer.
std::string next_stream(std::uint64_t first_tree, std::uint64_t trees) {
  MemoryFile file;
  unwrap(unwrap(Appender::open(file, kSmallBlocks)).append(numbered_trees(first_tree, trees)));
  return file.bytes;
}

std::string with_hole(std::string bytes, std::size_t begin, std::size_t size) {
  size = std::min(size, bytes.size() - begin);
  return bytes.replace(begin, size, size, '\0');
}

std::string contents_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void check_goes_on(const std::string& crashed, std::uint64_t synced) {
  MemoryFile file(crashed);
  const FileReader reader = unwrap(FileReader::open(file, {.allow_unfinished = true}));
  REQUIRE(reader.tree_count() >= synced);
  if (synced > 0) CHECK(is_tree(unwrap(reader.read_tree(synced - 1)).root(0), synced - 1));

  Appender log = unwrap(Appender::open(file));
  const std::uint64_t kept = log.tree_count();
  CHECK(kept >= synced);
  const std::size_t end = crashed.size() - log.dropped_bytes();
  if (log.tail_copy().empty()) {
    CHECK(file.aside.empty());
  } else {
    CHECK(crashed.substr(0, end) + file.aside == crashed);
  }
  unwrap(log.append(numbered_trees(kept)));
  unwrap(log.sync());
  CHECK(file.bytes.starts_with(crashed.substr(0, end)));
  CHECK(count_numbered_trees(file) == kept + 1);
}

TEST_CASE("a hole anywhere in the unsynced tail costs no synced tree") {
  const std::string synced = sample_log();
  const std::string tail = next_stream(kSynced, 30);
  for (const std::size_t size : {tail.size(), tail.size() * 2 / 3}) {
    for (std::size_t begin = 0; begin < size; ++begin) {
      CAPTURE(size);
      CAPTURE(begin);
      check_goes_on(synced + with_hole(tail.substr(0, size), begin, 64), kSynced);
    }
  }
}

TEST_CASE("any of the unsynced sectors may be missing, even in a file's first stream") {
  constexpr std::size_t kSector = 512;
  std::mt19937_64 random(4);
  for (int round = 0; round < 200; ++round) {
    CAPTURE(round);
    const bool is_first = round % 4 == 0;
    const std::string synced = is_first ? "" : sample_log();
    const std::uint64_t trees = is_first ? 0 : kSynced;
    std::string crashed = synced + next_stream(trees, 300);
    if (round % 3 != 0) crashed.resize(crashed.size() - random() % kSector);
    // One sector of frames is spared, without which nothing would show what the file is.
    for (std::size_t sector = 0; sector * kSector < crashed.size(); ++sector) {
      const std::size_t end = (sector + 1) * kSector;
      if (sector == 2 || end <= synced.size() || random() % 3 != 0) continue;
      const std::size_t begin = std::max(sector * kSector, synced.size());
      crashed = with_hole(crashed, begin, end - begin);
    }
    check_goes_on(crashed, trees);
  }
}

TEST_CASE("old contents of the disk in an unfinished tail are set aside like zeros") {
  std::string tail = next_stream(kSynced, 30).substr(0, 200);
  tail.replace(40, 64, 64, 'x');
  MemoryFile file(sample_log() + tail);
  CHECK(unwrap(Appender::open(file)).tail_copy() == "aside");
  CHECK(tail.ends_with(file.aside));
  CHECK(file.aside.size() >= 160);
}

TEST_CASE("a hole with a later stream after it is an error") {
  const std::string log = sample_log();
  const std::string later = next_stream(kSynced, 12);
  for (const std::string& after : {later + later.substr(0, 40), later.substr(0, 40)}) {
    for (std::size_t begin = 0; begin + 40 <= log.size(); ++begin) {
      CAPTURE(begin);
      const std::string damaged = with_hole(log, begin, 40) + after;
      MemoryFile file(damaged);
      CHECK_FALSE(FileReader::open(file, {.allow_unfinished = true}));
      CHECK_FALSE(Appender::open(file));
      CHECK(file.bytes == damaged);
    }
  }
}

TEST_CASE("a changed bit in a stream that has its trailer is not taken for a hole") {
  const std::string synced = sample_log();
  const std::string last = next_stream(kSynced, 12);
  MemoryFile file(synced + last);
  file.bytes[synced.size() + 2] ^= 1;
  CHECK(Appender::open(file).error().kind == ErrorKind::corrupt);
  file.bytes = synced + last;
  file.bytes[synced.size() + 30] ^= 1;
  CHECK(unwrap(Appender::open(file)).tree_count() == kSynced + 12);
  CHECK(file.aside.empty());
}

TEST_CASE("a tail is not cut off unless it has been set aside") {
  const std::string crashed = sample_log() + with_hole(next_stream(kSynced, 30), 0, 64);
  for (std::int64_t calls = 0;; ++calls) {
    MemoryFile file(crashed);
    file.calls_before_failure = calls;
    const bool opened = Appender::open(file).ok();
    CHECK((file.bytes == crashed || file.bytes + file.aside == crashed));
    if (opened) break;
  }
}

TEST_CASE("each tail of a file on disk goes to a new file beside it") {
  const ScratchFile path;
  const std::string synced = sample_log();
  for (const std::size_t number : {1, 2}) {
    const std::string tail = with_hole(next_stream(kSynced, 30 * number), 0, 64);
    std::ofstream(path.path(), std::ios::binary) << synced << tail;
    const std::string copy(unwrap(Appender::open(path.path())).tail_copy());
    CHECK(copy == path.path() + (".tail" + std::to_string(number)));
    CHECK(contents_of(copy) == tail);
    CHECK(contents_of(path.path()) == synced);
  }
  std::filesystem::remove_all(path.folder());
}

}  // namespace
}  // namespace treepack
