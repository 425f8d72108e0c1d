// The encoder's knowledge of the forest, in the clade model's terms.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/flat_map.h"
#include "model/clade_memory.h"
#include "shape/topology.h"

namespace treepack {

class CladeTruth {
 public:
  // Borrows both.
  CladeTruth(const Shapes& shapes, const std::vector<std::uint32_t>& labels);

  // Whether the model can hold this forest.
  bool fits() const { return fits_; }

  std::uint32_t root(std::uint32_t tree) const { return shapes_.tree_starts[tree]; }
  std::uint32_t child_count(std::uint32_t node) const { return shapes_.child_counts[node]; }
  std::uint32_t after(std::uint32_t node) const { return node + topology_.sizes[node]; }
  std::span<const std::uint32_t> labels_of(std::uint32_t tree) const {
    return std::span(labels_).subspan(leaf_starts_[tree],
                                      leaf_starts_[tree + 1] - leaf_starts_[tree]);
  }

  // The clade with this node's leaves, or kNoClade.
  std::uint32_t clade_of(std::uint32_t node) const { return clades_.find(hashes_[node]); }
  void learn(std::uint32_t node, std::uint32_t clade) { clades_[hashes_[node]] = clade; }

  // Finds the tree's nodes at and below which every clade has its last split, in the same order.
  void find_repeats(std::uint32_t tree, CladeMemory& memory);
  bool is_repeat(std::uint32_t node) const { return repeats_[node - first_node_] != kNoClade; }

 private:
  const Shapes& shapes_;
  const std::vector<std::uint32_t>& labels_;
  Topology topology_;
  std::vector<std::uint32_t> leaf_starts_;
  std::vector<std::uint64_t> hashes_;  // Of each node's set of labels.
  FlatMap clades_;
  std::uint32_t first_node_ = 0;
  std::vector<std::uint32_t> repeats_;  // For the nodes of a tree: the clade, if it repeats.
  bool fits_ = true;
};

}  // namespace treepack
