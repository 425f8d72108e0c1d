// Where the blocks of a table come from: a packed file, or text that has been read into memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string_view>
#include <vector>

#include "arrow/reading/open_block.h"
#include "file/file_index.h"
#include "treepack/file.h"
#include "treepack/pack_text.h"

namespace treepack {

class BlockStore {
 public:
  BlockStore(std::shared_ptr<const RandomSource> packed, const ReadOptions& options);
  BlockStore(Source& text, const PackOptions& options);

  const Limits& limits() const { return limits_; }
  // Those that have trees. The blocks of text all lie at offset 0.
  const std::vector<FramePlace>& places() const { return places_; }
  std::uint64_t tree_count() const { return trees_in(places_); }

  std::size_t block_of(std::uint64_t tree) const { return block_with_tree(places_, tree); }
  // Nothing for a block of another kind.
  std::optional<Head> navigable_head(std::size_t block) const;
  // Checks its checksums.
  FetchedBlock fetch(std::size_t block) const;
  // Only that. The first block is then kept until it is fetched, since that is likely to come next.
  void check(std::size_t block) const;

  // A block with no shapes and no values, and how many values each column would have.
  struct Outline {
    Block block;
    std::vector<std::uint32_t> value_counts;
    bool is_checked = false;
  };
  // It may come from damaged bytes, unless it is checked or `fetch` succeeds.
  Outline outline(std::size_t block) const;
  // Of the blocks that have text and no trees.
  void for_each_other_outline(const std::function<void(const Outline&)>& visit) const;

 private:
  Limits limits_;
  std::vector<FramePlace> places_;
  std::shared_ptr<const RandomSource> packed_;
  std::vector<FramePlace> other_places_;
  mutable std::mutex mutex_;
  mutable std::optional<FetchedBlock> checked_first_;
  std::vector<std::shared_ptr<const Block>> held_;
};

}  // namespace treepack
