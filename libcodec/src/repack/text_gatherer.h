// Cuts and joins blocks of text into blocks of about the size that the options ask for.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "repack/joined_block.h"
#include "treepack/repack.h"

namespace treepack {

class TextGatherer {
 public:
  // Borrows the options. `take_block` is given each block and its text.
  TextGatherer(const RepackOptions& options, std::function<void(Block, std::string)> take_block);

  void add(std::unique_ptr<TextBlock> source);
  // Ends the block being gathered, if there is one.
  void flush();

 private:
  // What decides whether more can be added to the block being gathered.
  struct Outline {
    TextTraits traits;
    std::optional<unsigned> arity;  // Once it has a tree.
    std::uint64_t trees = 0;
    std::uint64_t nodes = 0;
    std::uint64_t text_size = 0;
    char line_start = '\n';
  };

  bool has_room_for(const TextBlock& source, std::uint32_t first) const;
  void note(const TextBlock& source, TextPiece piece);
  bool is_fit_as_it_is(const TextBlock& source) const;
  void pass_on(TextBlock& source);

  const RepackOptions& options_;
  std::uint64_t block_size_;
  std::function<void(Block, std::string)> take_block_;
  std::optional<Outline> outline_;
  // What has been gathered is in one of these. A block that stays alone is not taken apart.
  std::unique_ptr<TextBlock> alone_;
  JoinedBlock joined_;
};

}  // namespace treepack
