// Format: tree-models.md, "Composing".
// Codes a part of a tree that has not been seen before: which known clades hang from it, its
// shape, and where each of them goes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "model/clade_memory.h"
#include "model/clade_truth.h"
#include "model/number_model.h"

namespace treepack {

inline constexpr unsigned kCladeInputs = 4;

enum CladeKind : unsigned {
  kSameLeaves,
  kHasLabel,
  kNewLabels,
  kIsPiece,
  kHasChildren,
  kMoreChildren,
  kIsNewLeaf,
  kWhichPiece,
  kIsRepeat,
  kIsFirstSplit,
  kIsLaterSplit,
  kIsNextChild,
};

inline void set_contexts(Mixer& mixer, const std::array<std::uint64_t, kCladeInputs>& keys) {
  for (unsigned input = 0; input < kCladeInputs; ++input) mixer.set_context(input, keys[input]);
}

// A count on a scale that is finer where it is small: 0 to 3, then two steps to each doubling.
inline std::uint64_t grade(std::uint32_t count) {
  const unsigned length = bit_length(count);
  return length < 3 ? count : 2 * length - 2 + (count >> (length - 2) & 1);
}

template <class Coder>
class CladeComposer {
 public:
  // `truth` is null in a decoder.
  CladeComposer(Coder& coder, Mixer& mixer, CladeMemory& memory, CladeTruth* truth)
      : coder_(coder), mixer_(mixer), memory_(memory), truth_(truth) {}

  // The part's leaves are `pool` and `new_leaves` more. It is a new split of `whole`, unless that
  // is kNoClade. Returns the clade at its top, which is `node` to an encoder.
  std::uint32_t compose(std::vector<std::uint32_t> pool, std::uint32_t new_leaves,
                        std::uint32_t whole, std::uint32_t tree, std::uint32_t node) {
    whole_ = whole;
    if constexpr (Coder::kEncodes) survey(node);
    code_pieces(std::move(pool), tree);
    new_leaves_ = new_leaves;
    return code_arrangement();
  }

 private:
  struct PartNode {
    std::uint32_t node = kNoNode;
    std::uint32_t child_count = 0;
    std::uint32_t piece = kNoClade;  // With no children and no piece it is a new leaf.
  };

  void survey(std::uint32_t top) {
    actual_.clear();
    for (std::uint32_t node = top; node < truth_->after(top);) {
      const std::uint32_t known =
          node == top && whole_ != kNoClade ? kNoClade : truth_->clade_of(node);
      actual_.push_back({node, known == kNoClade ? truth_->child_count(node) : 0, known});
      node = known == kNoClade ? node + 1 : truth_->after(node);
      if (known == kNoClade) continue;
      piece_by_label_.resize(memory_.label_count());
      piece_by_label_[memory_.clade(known).least_label] = known;
    }
  }

  // Covers the pool with known clades, always taking the one that holds the least label left.
  void code_pieces(std::vector<std::uint32_t> pool, std::uint32_t tree) {
    mixer_.budget().take_work(pool.size(), 8);
    std::sort(pool.begin(), pool.end());
    for (const std::uint32_t label : pool) memory_.add_to_pool(label);
    auto left = static_cast<std::uint32_t>(pool.size());
    pieces_.clear();
    for (const std::uint32_t label : pool) {
      if (!memory_.in_pool(label)) continue;
      memory_.find_candidates(label, whole_ != kNoClade && pieces_.empty() ? left - 1 : left,
                              candidates_);
      pieces_.push_back(code_piece(label, left, tree));
      memory_.take_from_pool(memory_.clade(pieces_.back()));
      left -= memory_.clade(pieces_.back()).size;
    }
    // Neighbours tend to stay neighbours, so the pieces are listed as their leaves last stood.
    const auto place = [&](std::uint32_t piece) {
      return memory_.clade(memory_.leaf_clade(memory_.clade(piece).least_label)).first_leaf;
    };
    std::sort(pieces_.begin(), pieces_.end(),
              [&](std::uint32_t a, std::uint32_t b) { return place(a) < place(b); });
  }

  std::uint32_t code_piece(std::uint32_t label, std::uint32_t left, std::uint32_t tree) {
    for (std::uint32_t rank = 0; rank < candidates_.size(); ++rank) {
      const std::uint32_t id = candidates_[rank];
      const KnownClade& clade = memory_.clade(id);
      const std::uint64_t rest =
          std::min(left - clade.size, 3U) << 2 | std::min<std::size_t>(pieces_.size(), 3);
      const std::uint64_t rarity = grade(tree / clade.visits);
      const auto later = static_cast<std::uint32_t>(candidates_.size() - 1 - rank);
      set_contexts(
          mixer_, {rest << 16 | grade(rank) << 8 | std::min(later, 3U),
                   rarity << 16 | bit_length(tree - clade.last_tree) << 8 | (rest >> 2),
                   rarity << 16 | bit_length(clade.size) << 8 | bit_length(left / clade.size), id});
      const bool actual = Coder::kEncodes && piece_by_label_[label] == id;
      if (mixer_.code(coder_, actual, first_question(kIsPiece))) return id;
    }
    return memory_.leaf_clade(label);
  }

  // In preorder. A clade is made as soon as its last child is known.
  std::uint32_t code_arrangement() {
    struct Open {
      PartNode part;
      std::size_t first_child = 0;  // In `finished`.
    };
    std::vector<Open> path;
    std::vector<std::uint32_t> finished;
    std::uint32_t places = 1;
    last_choice_ = 0;
    last_count_ = 0;
    for (std::size_t at = 0; places > 0; ++at) {
      PartNode part = Coder::kEncodes ? actual_[at] : PartNode{};
      part.child_count = code_child_count(part.child_count, places, at == 0);
      places += part.child_count - 1;
      if (part.child_count > 0) {
        path.push_back({part, finished.size()});
        continue;
      }
      finished.push_back(code_hanging(part));
      while (!path.empty() &&
             finished.size() - path.back().first_child == path.back().part.child_count) {
        const std::span children = std::span(finished).subspan(path.back().first_child);
        const bool is_whole = path.size() == 1 && whole_ != kNoClade;
        if (is_whole) memory_.add_split(whole_, children);
        const std::uint32_t made = is_whole ? whole_ : memory_.add_union(children);
        if constexpr (Coder::kEncodes) truth_->learn(path.back().part.node, made);
        finished.resize(path.back().first_child);
        finished.push_back(made);
        path.pop_back();
      }
    }
    return finished[0];
  }

  // Each of the open `places` needs at least one of the things left to hang.
  std::uint32_t code_child_count(std::uint32_t actual, std::uint32_t places, bool is_top) {
    const std::uint32_t spare = static_cast<std::uint32_t>(pieces_.size()) + new_leaves_ - places;
    if (spare == 0) return 0;
    const std::uint64_t top = is_top ? 1 : 0;
    set_contexts(mixer_,
                 {top, grade(spare) << 16 | grade(places) << 8 | top, last_count_ << 1 | top,
                  is_top ? whole_ : grade(spare / places) | std::uint64_t{1} << 32});
    std::uint32_t count = 0;
    if (places == 1 || mixer_.code(coder_, actual > 0, first_question(kHasChildren))) {
      count = 2;
      while (count <= spare && mixer_.code(coder_, actual > count,
                                           first_question(kMoreChildren) + std::min(count, 8U)))
        ++count;
    }
    last_count_ = (last_count_ << 2 | std::min(count, 3U)) & 0xFF;
    return count;
  }

  std::uint32_t code_hanging(const PartNode& part) {
    const auto count = static_cast<std::uint32_t>(pieces_.size());
    set_contexts(mixer_, {0, grade(count), grade(count) << 8 | grade(last_choice_), last_count_});
    if (new_leaves_ > 0 &&
        (count == 0 || mixer_.code(coder_, part.piece == kNoClade, first_question(kIsNewLeaf)))) {
      --new_leaves_;
      const std::uint32_t leaf = memory_.add_leaf();
      if constexpr (Coder::kEncodes) truth_->learn(part.node, leaf);
      return leaf;
    }
    mixer_.budget().take_work(count / 8);
    std::int64_t choice = 0;
    if (count > 1) {
      if constexpr (Coder::kEncodes)
        choice = std::find(pieces_.begin(), pieces_.end(), part.piece) - pieces_.begin();
      const std::uint32_t from = std::min(last_choice_, count - 1);
      choice = from + code_signed(coder_, mixer_, first_question(kWhichPiece), choice - from);
      require(choice >= 0 && choice < count, "a clade's place is out of range");
    }
    last_choice_ = static_cast<std::uint32_t>(choice);
    const std::uint32_t piece = pieces_[last_choice_];
    pieces_.erase(pieces_.begin() + choice);
    return piece;
  }

  Coder& coder_;
  Mixer& mixer_;
  CladeMemory& memory_;
  CladeTruth* truth_;
  std::vector<PartNode> actual_;
  std::vector<std::uint32_t> piece_by_label_;

  std::uint32_t whole_ = kNoClade;
  std::uint32_t new_leaves_ = 0;
  std::vector<std::uint32_t> pieces_;
  std::vector<std::uint32_t> candidates_;
  std::uint32_t last_choice_ = 0;
  std::uint64_t last_count_ = 0;  // Two bits for each of the last four child counts coded.
};

}  // namespace treepack
