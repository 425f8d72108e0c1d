// Format: families.md, "Full trees".

#include "family/skeleton.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/failure.h"
#include "shape/tree_coder.h"

namespace treepack {
namespace {

// The node after the root's first subtree.
std::size_t second_child(std::span<const std::uint32_t> child_counts) {
  std::size_t node = 1;
  for (std::uint64_t open = 1; open > 0; ++node) open = open - 1 + child_counts[node];
  return node;
}

// Gives each step of a word 2 children if it is a one, and else none.
void spell_child_counts(const Limb* word, std::span<std::uint32_t> counts) {
  using Four = std::array<std::uint32_t, 4>;
  static constexpr std::array<Four, 16> kOfFourBits = [] {
    std::array<Four, 16> all{};
    for (unsigned bits = 0; bits < all.size(); ++bits) {
      all[bits] = {bits >> 2 & 2, bits >> 1 & 2, bits & 2, bits << 1 & 2};
    }
    return all;
  }();
  std::size_t bit = 0;
  for (; bit + 4 <= counts.size(); bit += 4) {
    const Four& four = kOfFourBits[word[bit / 64] >> bit % 64 & 15];
    std::memcpy(&counts[counts.size() - bit - 4], four.data(), sizeof four);
  }
  for (; bit < counts.size(); ++bit) counts[counts.size() - bit - 1] = bit_at(word, bit) ? 2 : 0;
}

}  // namespace

void Skeletons::make_room(std::uint32_t inner_nodes) {
  word_.assign(limbs_for(2 * std::uint64_t{inner_nodes}) + 1, 0);
  if (scratch_.size() < word_scratch_size(inner_nodes)) {
    scratch_.resize(word_scratch_size(inner_nodes));
  }
}

// In preorder, the full tree's inner nodes and leaves are the ones and zeros of the skeleton's
// word.
void Skeletons::strip(const ShapeView& tree, Shapes& skeletons) {
  std::span<const std::uint32_t> counts = tree.child_counts;
  if (!counts.empty() && counts[0] == 3) {
    const auto second = counts.begin() + static_cast<std::ptrdiff_t>(second_child(counts));
    rewritten_.assign(counts.begin(), second);
    rewritten_.push_back(2);
    rewritten_.insert(rewritten_.end(), second, counts.end());
    counts = rewritten_;
  }
  const auto inner_nodes = static_cast<std::uint32_t>(counts.size() / 2);
  const std::size_t steps = 2 * std::size_t{inner_nodes};
  make_room(inner_nodes);
  // A limb at a time, so that no bit waits for the last to reach memory.
  const std::uint32_t* next = counts.data();
  for (std::size_t limb = limbs_for(steps); limb-- > 0;) {
    Limb bits = 0;
    for (const std::uint32_t* const end = counts.data() + steps - 64 * limb; next != end; ++next) {
      bits = 2 * bits + (*next != 0 ? 1 : 0);
    }
    word_[limb] = bits;
  }
  if (!append_word(word_.data(), inner_nodes, scratch_.data(), skeletons)) {
    fail(ErrorKind::misuse, "not a full binary tree");
  }
}

void Skeletons::restore(const ShapeView& skeleton, bool has_even_nodes, Shapes& out) {
  make_room(skeleton.node_count());
  shape_to_word(skeleton, word_.data(), scratch_.data());
  append_full_tree(word_.data(), skeleton.node_count(), has_even_nodes, out);
}

void append_full_tree(const Limb* word, std::uint32_t inner_nodes, bool has_even_nodes,
                      Shapes& out) {
  const std::size_t steps = 2 * std::size_t{inner_nodes};
  if (has_even_nodes && steps == 0) return out.end_tree();
  require(out.arity != 1 || steps == 0, "a shape does not suit the arity of its block");
  const std::size_t root = out.child_counts.size();
  out.child_counts.resize(root + steps + 1);
  const std::span counts = std::span(out.child_counts).subspan(root);
  spell_child_counts(word, counts.first(steps));
  if (has_even_nodes) {
    const std::size_t second = second_child(counts);
    require(out.arity == kOrdered && counts[second] != 0,
            "a full tree has an even number of nodes but no three-way root");
    counts[0] = 3;
    out.child_counts.erase(out.child_counts.begin() + static_cast<std::ptrdiff_t>(root + second));
  } else if (out.arity != kOrdered) {
    // A node that follows a leaf is a right child.
    out.slots.resize(root + steps + 1);
    std::ranges::transform(counts.first(steps), out.slots.data() + root + 1,
                           [](std::uint32_t children) { return children == 0; });
  }
  out.end_tree();
}

}  // namespace treepack
