// Format: navigable.md, "Shapes".
// A block's shapes as balanced parentheses, with an index of the least depth in each stretch: a
// range min-max tree (Navarro and Sadakane, 2014) that needs only the minima.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "navigate/arrays.h"
#include "shape/shapes.h"

namespace treepack {

// Returns the section.
std::string write_navigable_shapes(const Shapes& shapes, std::string& body);

// Nodes are numbered through the block. Stored bytes that lie give `corrupt` or some node of the
// block, but a parent always comes before its child and a subtree always ends after its root.
class Parentheses {
 public:
  // A node, and how many ancestors it has. Its opening parenthesis is bit 2 * node - depth.
  struct Place {
    std::uint32_t node = 0;
    std::uint32_t depth = 0;
  };

  // Borrows `body`.
  Parentheses(std::string_view section, const Body& body, unsigned arity, std::uint32_t trees,
              std::uint32_t nodes);

  unsigned arity() const { return arity_; }
  std::uint32_t node_count() const { return nodes_; }
  // Requires tree <= the number of trees; after the last is the number of nodes.
  std::uint32_t tree_start(std::uint32_t tree) const;
  unsigned slot(std::uint32_t node) const;

  // Requires a node of the block.
  Place find(std::uint32_t node) const;
  // Requires depth < of.depth.
  Place ancestor(Place of, std::uint32_t depth) const;
  // The node after the subtree, in preorder; which may be the number of nodes.
  std::uint32_t subtree_end(Place of) const;
  // Whether a node comes right after the subtree that ends at `end`, with the same depth.
  bool has_next_sibling(Place of, std::uint32_t end) const;
  bool has_child(Place of) const { return opens_at(bit_of(of) + 1); }
  // kNoNode if there is none.
  std::uint32_t previous_sibling(Place of) const;
  // Requires that `first` is before `second`, in one tree.
  Place common_ancestor(Place first, Place second) const;

  // Appends the subtree to `out` as a tree. Charges for it.
  void append_subtree(Place root, Shapes& out, Budget& budget) const;
  // All of them. Fails unless every part of the index is true.
  Shapes decode(Budget& budget) const;

  static constexpr std::uint64_t kChunkBits = 512;
  static constexpr std::uint64_t kChunkWords = 9;
  static constexpr std::uint64_t kFanOut = 16;
  static constexpr std::uint64_t kNodesInSample = 256;

 private:
  // A place between two bits, and the number of parentheses that are open there.
  struct Gap {
    std::uint64_t bit = 0;
    std::int64_t height = 0;
  };
  class Chunk;

  static std::uint64_t bit_of(Place place) { return 2ULL * place.node - place.depth; }
  Chunk chunk(std::uint64_t number) const;
  std::uint64_t search_for_chunk(std::uint32_t node) const;
  bool opens_at(std::uint64_t bit) const;
  std::int64_t height_before(std::uint64_t chunk) const {
    return static_cast<std::uint32_t>(levels_[0][chunk]);
  }
  std::int64_t lowest_in(std::size_t level, std::uint64_t entry) const {
    return static_cast<std::int64_t>(levels_[level][entry] >> 32);
  }
  std::int64_t lowest_in_chunks(std::uint64_t first, std::uint64_t end) const;
  template <int kDirection>
  std::uint64_t next_chunk_down_to(std::uint64_t from, std::int64_t height) const;
  // The nearest gap of that height, which must be below that of `from`.
  std::uint64_t gap_after(Gap from, std::int64_t height) const;
  std::uint64_t gap_before(Gap from, std::int64_t height) const;
  std::int64_t lowest_between(Gap first, Gap last) const;

  unsigned arity_;
  std::uint32_t trees_;
  std::uint32_t nodes_;
  GroupedArray tree_starts_;
  FlatArray slots_;
  FlatArray samples_;
  Region chunks_;
  std::vector<Region> levels_;
};

}  // namespace treepack
