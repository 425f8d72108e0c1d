// Codes blocks, on several threads if asked, and writes them as one stream.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "file/metadata_frame.h"
#include "file/trailer.h"
#include "layout/draft.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

template <class Product>
class Pipeline;

// Every block is decoded again and compared before it is written: with its text, or else with
// its forest. A failure may surface in a later call than the one that gave the block.
class StreamWriter {
 public:
  // Writes nothing until there is a frame to write. A block is written even if it is beyond
  // `reader_limits`; see `readable`.
  StreamWriter(Sink& sink, WriteOptions options, const Limits& reader_limits = no_limits());
  ~StreamWriter();

  void write(BlockDraft draft);
  void write(ForestData forest);
  // For a block that has a layout, and the text that it must give.
  void write(Block block, std::string text);
  // A frame of a skippable kind, after the blocks given so far.
  void write(FrameKind kind, std::string_view payload);
  // Empties `metadata` into a frame, unless it is empty already.
  void write(MetadataSet& metadata);
  // Anything that is written afterwards starts another stream.
  void finish();

  const WriteOptions& options() const { return options_; }
  // In the blocks given so far.
  std::uint64_t trees() const { return trees_; }
  std::uint64_t nodes() const { return nodes_; }
  // Those written so far, but for the trailer.
  std::uint64_t frames() const { return frames_; }
  // What a reader will say of the first block written that is beyond its limits.
  const Status& readable() const { return readable_; }

 private:
  struct Coded;

  // Returns the number of the first tree.
  std::uint64_t count(const Shapes& shapes);
  void put_frame(FrameKind kind, std::uint64_t trees, std::string_view payload);

  Sink& sink_;
  WriteOptions options_;
  Limits reader_limits_;
  StreamLedger ledger_;
  bool started_ = false;
  std::uint64_t trees_ = 0;
  std::uint64_t nodes_ = 0;
  std::uint64_t frames_ = 0;
  Status readable_;
  std::unique_ptr<Pipeline<Coded>> pipeline_;
};

}  // namespace treepack
