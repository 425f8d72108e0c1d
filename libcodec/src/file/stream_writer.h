// Codes blocks, on several threads if asked, and writes them as one stream.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "file/trailer.h"
#include "layout/draft.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

template <class Product>
class Pipeline;

// Every block is decoded again and compared before it is written: a draft with its text, a forest
// with itself. A failure may surface in a later call than the one that gave the block.
class StreamWriter {
 public:
  // Writes nothing until there is a frame to write.
  StreamWriter(Sink& sink, WriteOptions options);
  ~StreamWriter();

  // The block is written even if it is beyond `reader_limits`; see `beyond_limits`.
  void write(BlockDraft draft, const Limits& reader_limits = no_limits());
  void write(ForestData forest);
  void finish();

  const WriteOptions& options() const { return options_; }
  // In the blocks given so far.
  std::uint64_t trees() const { return trees_; }
  std::uint64_t nodes() const { return nodes_; }
  // What a reader will say of the first block written that is beyond its limits, or else empty.
  const std::string& beyond_limits() const { return beyond_limits_; }

 private:
  struct Coded;

  // Returns the number of the first tree.
  std::uint64_t count(const Shapes& shapes);
  void put_frame(FrameKind kind, std::uint64_t trees, std::string_view payload);

  Sink& sink_;
  WriteOptions options_;
  StreamLedger ledger_;
  bool started_ = false;
  std::uint64_t trees_ = 0;
  std::uint64_t nodes_ = 0;
  std::string beyond_limits_;
  std::unique_ptr<Pipeline<Coded>> pipeline_;
};

}  // namespace treepack
