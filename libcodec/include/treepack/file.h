// Files of trees: fetching any one of them, splitting the work by byte range, and appending safely.
//
// Threads may share a FileReader if they may share its source. An Appender belongs to one thread at
// a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/metadata.h"
#include "treepack/options.h"

namespace treepack {

// A regular file, with the size that it had when it was opened. Threads may share it.
TREEPACK_EXPORT Result<std::unique_ptr<RandomSource>> open_file(const char* path) noexcept;

struct ReadOptions {
  Limits limits{};
  // Take the whole blocks of a file that is being written, or whose writer died, instead of failing
  // with `truncated`. That is every tree that was synced, even if a loss of power has left holes in
  // what came after. Opening such a file reads all of it.
  bool allow_unfinished = false;
};

struct BlockInfo {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  std::uint64_t first_tree = 0;
  std::uint64_t trees = 0;
};

// From `first` up to, and without, `last`.
struct BlockRange {
  std::size_t first = 0;
  std::size_t last = 0;
};

// Trees, and the blocks that have any, are numbered from 0. A number past the last is `misuse`.
class TREEPACK_EXPORT FileReader {
 public:
  // Reads the index only. `source` must outlive the reader and its copies, which are cheap.
  static Result<FileReader> open(const RandomSource& source,
                                 const ReadOptions& options = {}) noexcept;
  FileReader(const FileReader&) = default;
  FileReader& operator=(const FileReader&) = default;

  std::uint64_t tree_count() const noexcept;
  std::size_t block_count() const noexcept;
  Result<BlockInfo> block_info(std::size_t block) const noexcept;
  // The blocks that start at `begin` or later, and before `end`. Byte ranges that cover the file
  // once give each block once.
  BlockRange blocks_in(std::uint64_t begin, std::uint64_t end) const noexcept;

  // Reads every frame that holds some, decodes no block, and keeps nothing.
  Result<FileMetadata> metadata() const noexcept;

  // Both read and decode one block, and keep nothing. The second gives a forest of one tree.
  Result<Forest> read_block(std::size_t block) const noexcept;
  Result<Forest> read_tree(std::uint64_t tree) const noexcept;

 private:
  struct State;
  explicit FileReader(std::shared_ptr<const State> state) noexcept;

  std::shared_ptr<const State> state_;
};

// What an Appender needs of a file, for a host that has its own. `write` adds to the end, and may
// have added any part of its bytes when it fails.
class TREEPACK_EXPORT AppendTarget : public RandomSource, public Sink {
 public:
  // Returns once all that has been written or cut off would survive a loss of power.
  virtual Status sync() = 0;
  virtual Status truncate(std::uint64_t size) = 0;
  // Makes a durable copy, somewhere else, of the bytes from `offset` on, and returns a name for it.
  // They are an unsynced tail that is damaged but may still hold trees, and are about to be cut
  // off. Unless this is overridden, such a file cannot be appended to.
  virtual Result<std::string> set_aside(std::uint64_t offset) {
    return Error{ErrorKind::corrupt, "the unsynced tail is damaged, and cannot be set aside",
                 offset};
  }
};

// Creates the file if need be, and locks it: a second writer gets an `io` error. It sets a tail
// aside in a new file named PATH.tail1, PATH.tail2 and so on.
TREEPACK_EXPORT Result<std::unique_ptr<AppendTarget>> open_file_to_append(
    const char* path) noexcept;

struct AppendOptions {
  // Small indexed blocks, since fetching a tree decodes its whole block.
  WriteOptions write{.modelled = false, .block_size = std::uint64_t{32} << 10};
  // For reading what the file already holds, and what `readable` expects of its readers.
  Limits limits{};
};

// After an error it repeats that error, and the file is as after a crash: open it again.
class TREEPACK_EXPORT Appender {
 public:
  // Opens the file as `open_file_to_append` does. If the last writer died, its whole blocks are
  // kept and the incomplete tail is cut off; a tail with damage in it is set aside first. Damage
  // found before the tail is an error, and leaves the file untouched.
  static Result<Appender> open(const char* path, const AppendOptions& options = {}) noexcept;
  // `target` must outlive the appender, and keeping other writers out is the host's task.
  static Result<Appender> open(AppendTarget& target, const AppendOptions& options = {}) noexcept;
  Appender(Appender&&) noexcept;
  Appender& operator=(Appender&&) noexcept;
  // Syncs, but cannot say whether that worked.
  ~Appender();

  Status append(const Forest& forest) noexcept;
  // The next `sync` writes all that has been set, after the trees and as one frame. So a crash
  // keeps all of it or none, and never without them. More than the options' limits allow is
  // `over_limit`, which changes nothing and is not repeated.
  Status set_metadata(std::string_view key, std::string_view value) noexcept;
  // Makes all that has been appended or set so far durable, and the file whole.
  Status sync() noexcept;

  // Synced or not, so this is the number of the next tree.
  std::uint64_t tree_count() const noexcept;
  // The size of the incomplete tail that `open` cut off.
  std::uint64_t dropped_bytes() const noexcept;
  // Where that tail was set aside, or empty if it was only the start of a frame. A zero byte
  // follows it.
  std::string_view tail_copy() const noexcept;
  // Fails with `over_limit` once it has written a block that a reader with the options' limits will
  // refuse. The block is stored all the same. After `sync`, this covers every tree appended.
  Status readable() const noexcept;

 private:
  struct State;
  explicit Appender(std::unique_ptr<State> state) noexcept;

  std::unique_ptr<State> state_;
};

}  // namespace treepack
