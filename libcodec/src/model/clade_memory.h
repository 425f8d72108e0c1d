// Format: tree-models.md, "The clade model".
// The clades that a block has shown so far, and how each has been split.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/budget.h"

namespace treepack {

inline constexpr std::uint32_t kNoClade = UINT32_MAX;

struct KnownClade {
  std::uint32_t size = 1;  // Leaves.
  std::uint32_t least_label = 0;
  std::uint32_t visits = 0;
  std::uint32_t last_tree = 0;
  std::uint32_t first_leaf = 0;  // Where its leaves were in the block's leaves, the last time.
  std::uint32_t first_node = 0;  // Its node, the last time.
  std::uint32_t last_split = 0;
  std::uint8_t changes = 0;  // A bit for each visit that took another split than the one before.
  std::uint8_t repeats = 0;  // A bit for each time it was asked whether all of it repeats.
  std::vector<std::uint32_t> splits;  // The most used first.
};

struct Split {
  std::uint32_t first_child = 0;  // In CladeMemory's list; in the order that they last had.
  std::uint32_t child_count = 0;
  std::uint32_t uses = 0;
  std::uint8_t reorders = 0;  // A bit for each use that changed their order.
};

class CladeMemory {
 public:
  explicit CladeMemory(Budget& budget) : budget_(budget) {}

  KnownClade& clade(std::uint32_t id) { return clades_[id]; }
  Split& split(std::uint32_t id) { return splits_[id]; }
  std::span<std::uint32_t> children(const Split& split) {
    return {children_.data() + split.first_child, split.child_count};
  }
  std::uint32_t label_count() const { return static_cast<std::uint32_t>(labels_.size()); }
  std::uint32_t leaf_clade(std::uint32_t label) const { return labels_[label].leaf; }

  // These return the clade. A new leaf takes the next label.
  std::uint32_t add_leaf();
  std::uint32_t add_union(std::span<const std::uint32_t> children);
  // Puts it last among the clade's splits.
  void add_split(std::uint32_t clade, std::span<const std::uint32_t> children);
  // Counts a use of the clade's split of that rank, and returns the split.
  std::uint32_t use_split(KnownClade& clade, std::size_t rank) {
    std::vector<std::uint32_t>& splits = clade.splits;
    const std::uint32_t uses = ++splits_[splits[rank]].uses;
    for (; rank > 0 && splits_[splits[rank - 1]].uses <= uses; --rank)
      std::swap(splits[rank - 1], splits[rank]);
    return splits[rank];
  }
  // Makes the tree's new clades candidates.
  void end_tree();

  // The labels of the block's leaves so far.
  std::vector<std::uint32_t>& leaves() { return leaves_; }
  std::span<const std::uint32_t> leaves_of(const KnownClade& clade) const {
    return {leaves_.data() + clade.first_leaf, clade.size};
  }

  // The pool is the set of labels that are waiting to be covered by known clades.
  void add_to_pool(std::uint32_t label) { labels_[label].in_pool = true; }
  bool in_pool(std::uint32_t label) const { return labels_[label].in_pool; }
  void take_from_pool(const KnownClade& clade);
  // The clades of 2 to `most` leaves, all in the pool, whose least label is `label`; the likeliest
  // first.
  void find_candidates(std::uint32_t label, std::uint32_t most, std::vector<std::uint32_t>& found);

 private:
  struct Label {
    std::uint32_t leaf = 0;
    bool in_pool = false;
    std::vector<std::uint32_t> least_in;
  };

  std::uint32_t add_clade(std::uint32_t size, std::uint32_t least_label);

  Budget& budget_;
  std::vector<KnownClade> clades_;
  std::vector<Split> splits_;
  std::vector<std::uint32_t> children_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> leaves_;
  // Scratch for sorting clades: the size and the visits in one word, and the clade.
  std::vector<std::pair<std::uint64_t, std::uint32_t>> ranked_;
  std::uint32_t listed_ = 0;  // Clades before this are in their least label's list.
};

}  // namespace treepack
