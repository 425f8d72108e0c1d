// A tree in the form that summaries take: children before their parent, and none an only child.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace treepack {

// Sums of weights within this share of each other count as equal, since 0.1 + 0.2 must be 0.3.
inline constexpr double kWeightTolerance = 1e-10;

struct SampleTree {
  // For each node, a leaf's taxon or minus the number of children. The root is last.
  std::span<const std::int32_t> nodes;
  // For each node, with NaN where there is none. Empty if they were not read.
  std::span<const double> lengths;
  double weight = 1;
};

class SampleTrees {
 public:
  // The spans are in preorder, and `lengths` may be empty. An unrooted tree is hung from the
  // neighbour of taxon 0, so that each of its splits is one clade.
  void append(std::span<const std::uint32_t> child_counts, std::span<const std::uint32_t> taxa,
              std::span<const double> lengths, bool rooted, double weight);
  void reserve(std::size_t nodes, bool with_lengths);

  std::size_t size() const { return weights_.size(); }
  SampleTree operator[](std::size_t tree) const;
  std::size_t bytes() const;

 private:
  class Appender;

  std::vector<std::int32_t> nodes_;
  std::vector<double> lengths_;
  std::vector<std::size_t> starts_{0};
  std::vector<double> weights_;
};

}  // namespace treepack
