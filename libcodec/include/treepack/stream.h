// Writing forests to a stream of checksummed blocks, and reading them back a block at a time.
//
// A Writer or a Reader belongs to one thread at a time. After an error it repeats that error.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/metadata.h"
#include "treepack/options.h"

namespace treepack {

class TREEPACK_EXPORT Writer {
 public:
  // `sink` must outlive the writer.
  static Result<Writer> create(Sink& sink, const WriteOptions& options = {}) noexcept;
  // The same, for a file whose readers will not have the default limits.
  static Result<Writer> create(Sink& sink, const WriteOptions& options,
                               const Limits& reader_limits) noexcept;
  Writer(Writer&&) noexcept;
  Writer& operator=(Writer&&) noexcept;
  // Writes nothing: a stream that was not finished reads as truncated.
  ~Writer();

  // Adds the trees. Small forests of the same arity and columns share a block; see `mix_columns`.
  Status write(const Forest& forest) noexcept;
  // What is set before the first `write` goes before the trees, and the rest after them all. More
  // than its readers' limits allow is `over_limit`, which changes nothing and is not repeated.
  Status set_metadata(std::string_view key, std::string_view value) noexcept;
  // Writes what is held back, and the trailer. Nothing can be written afterwards.
  Status finish() noexcept;
  // Fails with `over_limit` once it has written a block that its readers will refuse. The block is
  // stored all the same. After `finish`, this covers every tree.
  Status readable() const noexcept;

 private:
  struct State;
  explicit Writer(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

class TREEPACK_EXPORT Reader {
 public:
  // `source` must outlive the reader.
  static Result<Reader> create(Source& source, const Limits& limits = {}) noexcept;
  Reader(Reader&&) noexcept;
  Reader& operator=(Reader&&) noexcept;
  ~Reader();

  // The trees of the next block, or nothing once the file has ended and is known to be whole.
  Result<std::optional<Forest>> next() noexcept;
  // What `next` has passed so far, which is all of it once the file has ended.
  Result<FileMetadata> metadata() const noexcept;

 private:
  struct State;
  explicit Reader(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// The number of nodes in each block that has trees. Reads `source` to its end and checks every
// checksum, but decodes no trees.
TREEPACK_EXPORT Result<std::vector<std::uint64_t>> count_block_nodes(
    Source& source, const Limits& limits = {}) noexcept;

}  // namespace treepack
