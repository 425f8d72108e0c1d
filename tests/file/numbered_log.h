// Logs in memory whose trees say which they are.
#pragma once

#include <string>

#include "support.h"
#include "treepack/file.h"
#include "treepack/stream.h"

namespace treepack {

// A file in memory that counts what is read, and fails when it is told to.
class MemoryFile final : public AppendTarget {
 public:
  explicit MemoryFile(std::string contents = {}) : bytes(std::move(contents)) {}

  std::uint64_t size() const override { return bytes.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    bytes_read += buffer.size();
    return fails() ? failure() : MemorySource(bytes).read_at(offset, buffer);
  }
  Status write(std::string_view more) override {
    const bool failing = fails();
    bytes += more.substr(0, failing ? more.size() / 2 : more.size());
    return failing ? failure() : Status{};
  }
  Status sync() override {
    if (fails()) return failure();
    durable_size = bytes.size();
    return {};
  }
  Status truncate(std::uint64_t size) override {
    if (fails()) return failure();
    bytes.resize(size);
    return {};
  }
  Result<std::string> set_aside(std::uint64_t offset) override {
    if (fails()) return failure().error();
    aside = bytes.substr(offset);
    return std::string("aside");
  }

  std::string bytes;
  std::string aside;
  std::size_t durable_size = 0;
  mutable std::uint64_t bytes_read = 0;
  mutable std::int64_t calls_before_failure = -1;

 private:
  bool fails() const { return calls_before_failure-- == 0; }
  static Status failure() { return Error{ErrorKind::io, "the disk failed"}; }
};

inline const AppendOptions kSmallBlocks{{.modelled = false, .block_size = 60}};

// Tree k is a path of k % 3 + 1 nodes, with k at its root.
inline Forest numbered_trees(std::uint64_t first, std::uint64_t count = 1) {
  ForestBuilder builder;
  const std::size_t column = builder.add_column("number", Type::uint64);
  for (std::uint64_t number = first; number < first + count; ++number) {
    builder.open_node();
    builder.set(column, number);
    for (auto depth = number % 3; depth > 0; --depth) builder.open_node();
    for (auto depth = number % 3 + 1; depth > 0; --depth) builder.close_node();
    builder.end_tree();
  }
  return unwrap(builder.finish());
}

inline bool is_tree(Node root, std::uint64_t number) {
  return root.value(0) == Value(number) && root.subtree_size() == number % 3 + 1;
}

// Reads from start to end, which checks every frame and trailer.
inline std::uint64_t count_numbered_trees(const RandomSource& file) {
  std::string bytes(file.size(), '\0');
  unwrap(file.read_at(0, bytes));
  MemorySource source(bytes);
  Reader reader = unwrap(Reader::create(source));
  std::uint64_t count = 0;
  bool in_order = true;
  while (const std::optional<Forest> block = unwrap(reader.next())) {
    for (std::size_t tree = 0; tree < block->tree_count(); ++tree) {
      in_order &= is_tree(block->root(tree), count++);
    }
  }
  CHECK(in_order);
  return count;
}

// Three streams, of several blocks each.
inline std::string sample_log() {
  MemoryFile file;
  Appender log = unwrap(Appender::open(file, kSmallBlocks));
  for (int stream = 0; stream < 3; ++stream) {
    unwrap(log.append(numbered_trees(log.tree_count(), 12)));
    unwrap(log.sync());
  }
  return file.bytes;
}

inline std::uint64_t trees_in_whole_blocks(const std::string& log, std::size_t size) {
  const MemorySource source(log);
  const FileReader reader = unwrap(FileReader::open(source));
  std::uint64_t trees = 0;
  for (std::size_t block = 0; block < reader.block_count(); ++block) {
    const BlockInfo info = unwrap(reader.block_info(block));
    if (info.offset + info.size <= size) trees += info.trees;
  }
  return trees;
}

// Returns the trees that it found.
inline std::uint64_t reopen_and_extend(MemoryFile& file) {
  const std::string before = file.bytes;
  const std::uint64_t seen =
      unwrap(FileReader::open(file, {.allow_unfinished = true})).tree_count();
  Appender log = unwrap(Appender::open(file));
  CHECK(log.tree_count() == seen);
  unwrap(log.append(numbered_trees(seen)));
  unwrap(log.sync());
  CHECK(file.bytes.starts_with(before.substr(0, before.size() - log.dropped_bytes())));
  CHECK(count_numbered_trees(file) == seen + 1);
  return seen;
}

}  // namespace treepack
