// Format: shapes.md, "Order 0: preorder".
// The lexicographic rank of Dyck words, which is the preorder index, on fixed buffers: no call
// here allocates, or makes a GMP call that can.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "shape/index/ballot_batch.h"
#include "shape/index/ballot_table.h"
#include "shape/word.h"

namespace treepack {

// The most ones in a word that a BallotRanker takes, and the limbs of such a word or its index.
inline constexpr std::uint32_t kMaxBallotOnes = 4096;
inline constexpr std::size_t kBallotLimbs = limbs_for(2 * kMaxBallotOnes);

// Where each method hands over to the next. Every choice gives the same ranks, so tests lower
// these to put small trees through the methods meant for large ones.
struct BallotTiers {
  unsigned narrow_steps = kNarrowSteps;
  unsigned table_steps = kWideSteps;
  // Words with more ones than this go by divide and conquer, until M is this short.
  std::uint32_t batch_ones = kMaxBallotOnes;
  std::size_t batch_limbs = kBallotLimbs;
};

// A workspace of a few kilobytes, for one thread at a time. In every method n is the number of
// ones, at most kMaxBallotOnes; a word and an index each have limbs_for(2 * n) limbs.
class BallotRanker {
 public:
  explicit BallotRanker(const BallotTiers& tiers = {}) : tiers_(tiers) {}

  const BallotTiers& tiers() const { return tiers_; }

  // C(n), with no high zero limb; valid until a call with another n.
  std::span<const Limb> catalan(std::uint32_t n);
  // The bit length of C(n) - 1.
  unsigned width(std::uint32_t n);

  // Requires a Dyck word.
  void rank(const Limb* word, std::uint32_t n, Limb* index);
  // Returns false if the index is C(n) or more.
  [[nodiscard]] bool unrank(const Limb* index, std::uint32_t n, Limb* word);

  // The same for the end of a word of any length, given M = binomial(left.steps, left.ones) in at
  // most kBallotLimbs limbs. `rank` has as many limbs as M. Unranking only sets bits of `word`.
  void rank_end(const Limb* word, Remainder left, std::span<const Limb> binomial, Limb* rank);
  void unrank_end(std::span<const Limb> rank, Remainder left, std::span<const Limb> binomial,
                  Limb* word);

 private:
  // With room for carries.
  using Number = Limb[kBallotLimbs + 2];

  void start_whole_word(std::uint32_t n);
  void start_with(std::span<const Limb> binomial);
  void finish_rank(const Limb* word, Remainder left);
  void finish_unrank(Remainder left, Limb* word);
  template <bool kSubtract>
  void apply(BallotBatch batch);
  Fraction estimate() const;
  bool next_step_is_one(Remainder left) const;

  BallotTiers tiers_;
  std::uint32_t catalan_n_ = 0;
  std::size_t catalan_size_ = 1;
  Number catalan_ = {1};
  std::size_t size_ = 0;  // Of binomial_.
  Number binomial_ = {};
  Number rank_ = {};
};

}  // namespace treepack
