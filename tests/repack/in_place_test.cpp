#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <sys/xattr.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <functional>
#include <tuple>

#include "file/numbered_log.h"
#include "scratch_file.h"
#include "treepack/progress.h"
#include "treepack/repack.h"

namespace {

// Let a test act at these moments. `before_fsync` returns an errno to fail with, or 0.
std::function<void()> before_next_flock;
std::function<int()> before_fsync;

}  // namespace

// The library is linked statically, so it calls these in place of the system's.
extern "C" int flock(int file, int operation) noexcept {
  if (before_next_flock) std::exchange(before_next_flock, nullptr)();
  return static_cast<int>(syscall(SYS_flock, file, operation));
}

extern "C" int fsync(int file) {
  if (const int error = before_fsync ? before_fsync() : 0) {
    errno = error;
    return -1;
  }
  return static_cast<int>(syscall(SYS_fsync, file));
}

namespace treepack {
namespace {

namespace fs = std::filesystem;

struct LogOnDisk {
  LogOnDisk() { store(log); }
  ~LogOnDisk() {
    before_fsync = nullptr;
    fs::remove(other);
  }

  void store(const std::string& bytes) const { std::ofstream(path, std::ios::binary) << bytes; }
  std::string contents() const {
    std::ifstream stream(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
  }
  std::uint64_t trees() const { return count_numbered_trees(MemorySource(contents())); }
  std::ptrdiff_t names() const {
    return std::distance(fs::directory_iterator(scratch.folder()), {});
  }
  Result<RepackSummary> repack() const {
    return repack_file(path, {{.modelled = false, .block_size = 200}});
  }

  void check_refused(ErrorKind kind, std::string_view cause) const {
    const std::string before = contents();
    const std::ptrdiff_t names_before = names();
    const Result<RepackSummary> result = repack();
    REQUIRE(!result);
    CHECK(result.error().kind == kind);
    CHECK_MESSAGE(result.error().message.find(cause) != std::string::npos, result.error().message);
    CHECK(contents().starts_with(before));
    CHECK(names() == names_before);
  }

  ScratchFile scratch;
  const char* path = scratch.path();
  std::string other = std::string(path) + ".other";
  std::string log = sample_log();
};

TEST_CASE_FIXTURE(LogOnDisk, "a file is replaced, and an open reader keeps the old one") {
  const std::unique_ptr<RandomSource> before = unwrap(open_file(path));
  const RepackSummary summary = unwrap(repack());
  CHECK(summary.bytes_after == fs::file_size(path));
  CHECK(contents().size() < log.size() / 2);
  CHECK(trees() == 36);
  CHECK(count_numbered_trees(*before) == 36);
  CHECK(names() == 1);
}

TEST_CASE_FIXTURE(LogOnDisk, "a link is followed, and the owner, mode and attributes are kept") {
  fs::create_symlink("trees.trpk", other);
  // Not every user may give a file away, and not every file system has attributes.
  std::ignore = chown(path, 12, 34);
  const bool has_attribute = setxattr(path, "user.note", "x", 1, 0) == 0;
  REQUIRE(chmod(path, 0604) == 0);
  struct stat before{};
  struct stat after{};
  REQUIRE(stat(path, &before) == 0);
  unwrap(repack_file(other.c_str()));
  REQUIRE(stat(path, &after) == 0);
  CHECK(fs::is_symlink(other));
  CHECK(after.st_size < before.st_size);
  CHECK((after.st_mode == before.st_mode && after.st_uid == before.st_uid &&
         after.st_gid == before.st_gid));
  CHECK((getxattr(path, "user.note", nullptr, 0) == 1) == has_attribute);
}

TEST_CASE_FIXTURE(LogOnDisk, "a file that cannot be replaced safely is left as it is") {
  SUBCASE("unfinished") {
    store(log.substr(0, log.size() - 5));
    check_refused(ErrorKind::truncated, "the file ends");
  }
  SUBCASE("damaged") {
    log[log.size() - 40] ^= 1;
    store(log);
    check_refused(ErrorKind::corrupt, "checksum");
  }
  SUBCASE("linked") {
    fs::create_hard_link(path, other);
    check_refused(ErrorKind::io, "hard links");
  }
  SUBCASE("open to an appender") {
    const Appender live = unwrap(Appender::open(path));
    check_refused(ErrorKind::io, "another writer");
  }
  SUBCASE("added to without the lock") {
    before_fsync = [&] {
      std::ofstream(path, std::ios::binary | std::ios::app) << log;
      return 0;
    };
    check_refused(ErrorKind::io, "changed");
  }
  SUBCASE("on a disk that fails") {
    before_fsync = [] { return EIO; };
    check_refused(ErrorKind::io, "Input/output error");
  }
  SUBCASE("cancelled") {
    const ProgressScope scope([](const Progress& done) { return done.trees == 0; });
    const Result<RepackSummary> result = repack();
    CHECK(result.error().kind == ErrorKind::cancelled);
    CHECK((contents() == log && names() == 1));
  }
  SUBCASE("missing") {
    scratch.remove();
    check_refused(ErrorKind::io, "No such file");
  }
}

TEST_CASE_FIXTURE(LogOnDisk,
                  "the file is synced before the rename, and its folder after, under lock") {
  std::vector<bool> was_replaced;
  before_fsync = [&] {
    was_replaced.push_back(contents() != log);
    CHECK(!open_file_to_append(path));
    return 0;
  };
  unwrap(repack());
  CHECK(was_replaced == std::vector<bool>{false, true});
}

TEST_CASE_FIXTURE(LogOnDisk, "an appender that opened the old file appends to the new one") {
  before_next_flock = [&] { unwrap(repack()); };
  unwrap(unwrap(Appender::open(path)).append(numbered_trees(36)));
  CHECK(trees() == 37);
  CHECK(contents().size() < log.size());
}

TEST_CASE_FIXTURE(LogOnDisk, "a kill at any step loses nothing, and the next run tidies up") {
  int kills = 0;
  int leftovers = 0;
  for (bool was_killed = true; was_killed; kills += was_killed ? 1 : 0) {
    store(log);
    const pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
      int steps = 0;
      before_fsync = [&] { return steps++ == kills ? raise(SIGKILL) : 0; };
      const ProgressScope scope([](const Progress&) { return before_fsync() == 0; });
      _exit(repack() ? 0 : 1);
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    was_killed = WIFSIGNALED(status);
    REQUIRE((was_killed ? WTERMSIG(status) == SIGKILL : status == 0));
    REQUIRE(trees() == 36);
    if (names() == 1) continue;
    ++leftovers;
    unwrap(repack());
    REQUIRE(names() == 1);
  }
  CHECK(kills > 15);
  CHECK(leftovers > 0);
}

}  // namespace
}  // namespace treepack
