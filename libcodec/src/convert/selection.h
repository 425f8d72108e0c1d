// Which trees a slice chooses, and the frames that hold them.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "file/file_index.h"
#include "file/frame.h"
#include "treepack/unpack_text.h"

namespace treepack {

// Some trees of one block, in the order they are wanted.
struct TreeRange {
  std::uint32_t operator[](std::uint32_t at) const {
    return static_cast<std::uint32_t>(first + step * at);
  }

  std::int64_t first = 0;
  std::int64_t step = 1;
  std::uint32_t count = 0;
  std::uint64_t first_in_file = 0;  // The number of the block's tree 0.
};

// Whether the slice means nothing until the number of trees is known.
bool counts_from_end(const TreeSlice& slice);

class Selection {
 public:
  static constexpr std::uint64_t kUnknownTotal = INT64_MAX;

  Selection(const TreeSlice& slice, std::uint64_t total);

  bool descending() const { return descending_; }
  // The chosen ones among `trees` trees from `first` on.
  TreeRange within(std::uint64_t first, std::uint64_t trees) const;

 private:
  std::uint64_t lowest_ = 0;
  std::uint64_t end_ = 0;  // Just past the highest.
  std::uint64_t stride_ = 1;
  bool descending_ = false;
};

struct ChosenBlock {
  std::size_t block = 0;
  TreeRange trees;
};

// Those that have any of the slice, in its order. It is a slice of the trees after the `skipped`.
std::vector<ChosenBlock> choose_blocks(const std::vector<FramePlace>& places,
                                       const TreeSlice& slice, std::uint64_t skipped = 0);

// The blocks of a file that a slice needs.
class BlockFeed {
 public:
  using Visitor = std::function<void(Frame, const TreeRange&)>;

  struct Request {
    TreeSlice trees;
    Limits limits;
    bool with_outer_text = false;  // Also the blocks that may hold text outside any tree.
    bool repeatable = false;       // `for_each` will be called more than once.
  };

  BlockFeed(Source& source, const Request& request);
  BlockFeed(const RandomSource& source, const Request& request);

  void for_each(const Visitor& visit);

 private:
  void read_through(Source& source, const Visitor& visit) const;
  void read_by_index(const RandomSource& source, const Visitor& visit) const;

  Request request_;
  Source* stream_ = nullptr;
  const RandomSource* file_ = nullptr;
  std::string held_;  // The whole input, if there is neither of those.
};

}  // namespace treepack
