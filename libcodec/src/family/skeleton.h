// Format: families.md, "Full trees".
// A full binary tree is its skeleton, the binary tree of its inner nodes, with a leaf in every
// empty position. A three-way root (A, B, C) is first rewritten as (A, (B, C)), so only its even
// node count tells it apart.
#pragma once

#include <cstdint>
#include <vector>

#include "shape/shapes.h"
#include "shape/word.h"

namespace treepack {

// What a Skeletons holds for each node of the largest full tree.
inline constexpr unsigned kSkeletonBytesPerNode = 9;

// Appends the full tree whose skeleton has this word. Fails as `Skeletons::restore` does.
void append_full_tree(const Limb* word, std::uint32_t inner_nodes, bool has_even_nodes,
                      Shapes& out);

// A workspace for one thread at a time.
class Skeletons {
 public:
  // Requires an empty tree, or one that is full but perhaps for a three-way root.
  void strip(const ShapeView& tree, Shapes& skeletons);
  // The inverse. Fails with `corrupt` if no tree with an even node count has this skeleton.
  void restore(const ShapeView& skeleton, bool has_even_nodes, Shapes& out);

 private:
  void make_room(std::uint32_t inner_nodes);

  std::vector<Limb> word_;
  std::vector<std::uint32_t> scratch_;
  std::vector<std::uint32_t> rewritten_;
};

}  // namespace treepack
