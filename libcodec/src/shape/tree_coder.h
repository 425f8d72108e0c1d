// Format: shapes.md, "Indexes".
// One tree's shape to and from its index or its natural word. The node count is not stored, and
// neither are marks.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/bits.h"
#include "base/budget.h"
#include "shape/index/ballot.h"
#include "shape/shapes.h"
#include "treepack/options.h"

namespace treepack {

// Fails with `over_limit` for a tree too large to index in this order whatever the budget.
void check_indexable(Order order, unsigned arity, std::uint32_t nodes);

// A workspace for one thread at a time. Only binary and ordered trees have an index.
//
// After `reserve(n)` with n <= kMaxBallotOnes, trees of up to n nodes in preorder or level order
// cost no allocation but that of the caller's output, and no GMP call that can abort.
class TreeCoder {
 public:
  explicit TreeCoder(Order order = Order::preorder, const BallotTiers& tiers = {})
      : order_(order), ranker_(tiers) {}

  void reserve(std::uint32_t nodes);

  // Fails as indexing such a tree would for its size or its cost, but spends nothing.
  void check_affordable(unsigned arity, std::uint32_t nodes, Budget budget) const;

  // C(n), with no high zero limb; valid until the next call.
  std::span<const Limb> count(std::uint32_t n, Budget& budget);
  // The bit length of the largest index.
  std::uint64_t width(unsigned arity, std::uint32_t nodes, Budget& budget);

  // An index is limbs_for(word_steps(arity, nodes)) limbs. This one is valid until the next call.
  std::span<const Limb> rank(const ShapeView& tree, Budget& budget);
  // Appends a tree to `out`, or returns false if the index is out of range. It may be `rank`'s.
  [[nodiscard]] bool unrank(const Limb* index, std::uint32_t nodes, Shapes& out, Budget& budget);

  // The readers append a tree to `out`, whose memory is the caller's to charge.
  void write_index(const ShapeView& tree, BitWriter& out, Budget& budget);
  void read_index(BitReader& in, std::uint32_t nodes, Shapes& out, Budget& budget);
  void write_natural(const ShapeView& tree, BitWriter& out, Budget& budget);
  void read_natural(BitReader& in, std::uint32_t nodes, Shapes& out, Budget& budget);
  // The same for a binary tree, of which only the word is wanted. It is valid until the next call.
  const Limb* read_index_as_word(BitReader& in, std::uint32_t nodes, Budget& budget);
  const Limb* read_natural_as_word(BitReader& in, std::uint32_t nodes, Budget& budget);

 private:
  void make_room(unsigned arity, std::uint32_t nodes, Budget& budget) {
    if (nodes >= room_ || !has_dyck_word(arity)) enlarge(arity, nodes, budget);
  }
  void enlarge(unsigned arity, std::uint32_t nodes, Budget& budget);
  void get_index(BitReader& in, unsigned arity, std::uint32_t nodes, Budget& budget);
  void get_natural(BitReader& in, unsigned arity, std::uint32_t nodes, Budget& budget);
  bool find_word(const Limb* index, unsigned arity, std::uint32_t nodes, Budget& budget);
  void rank_word(const Limb* word, std::uint32_t n, Budget& budget);
  bool unrank_word(const Limb* index, std::uint32_t n, Limb* word, Budget& budget);
  void complement(const Limb* index, std::uint32_t n, Budget& budget);

  Order order_;
  BallotRanker ranker_;
  std::uint32_t room_ = 0;  // The buffers fit any binary or ordered tree of fewer nodes.
  std::vector<Limb> word_;
  std::vector<Limb> level_word_;
  std::vector<Limb> index_;
  std::vector<std::uint32_t> scratch_;
  // The last Catalan number that was too large for `ranker_`.
  std::uint32_t large_n_ = 0;
  std::vector<Limb> large_count_;
};

// Appends the tree that has this word, or returns false and leaves `out` as it was.
[[nodiscard]] bool append_word(const Limb* word, std::uint32_t nodes, std::uint32_t* scratch,
                               Shapes& out);

struct IndexText {
  std::string decimal;
  std::uint64_t width = 0;
};

// For display. Requires a binary or an ordered tree.
IndexText index_text(const ShapeView& tree, Order order, Budget& budget);

}  // namespace treepack
