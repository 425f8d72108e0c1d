#include "summary/sample_tree.h"

#include <algorithm>
#include <limits>

#include "base/float_math.h"

namespace treepack {

class SampleTrees::Appender {
 public:
  static constexpr double kNoLength = std::numeric_limits<double>::quiet_NaN();

  void add_rooted() { add_subtrees(0, static_cast<std::uint32_t>(child_counts.size())); }

  // Each node on the way down to taxon 0 becomes a child of the next, and takes that one's length.
  void add_unrooted() {
    const auto anchor = static_cast<std::uint32_t>(std::ranges::find(taxa, 0U) - taxa.begin());
    const std::vector<std::uint32_t> ends = subtree_ends();
    const std::size_t start = out.nodes_.size();
    for (std::uint32_t node = 0, next = 0; node != anchor; node = next) {
      for (next = node + 1; ends[next] <= anchor;) next = ends[next];
      const std::uint32_t children = child_counts[node] - (out.nodes_.size() == start ? 1 : 0);
      add_subtrees(ends[next], ends[node]);
      add_subtrees(node + 1, next);
      if (children > 0) add_inner(children, length_of(next));
    }
    if (out.nodes_.size() == start) return add(0, kNoLength);
    // The last node is all but taxon 0, so its branch is that leaf's.
    std::int32_t others = 1;
    if (out.nodes_.back() < 0) {
      others = -out.nodes_.back();
      out.nodes_.back() = 0;
    } else {
      add(0, kNoLength);
    }
    add(-others - 1, kNoLength);
  }

  SampleTrees& out;
  std::span<const std::uint32_t> child_counts;
  std::span<const std::uint32_t> taxa;
  std::span<const double> lengths;

 private:
  double length_of(std::uint32_t node) const { return lengths.empty() ? kNoLength : lengths[node]; }

  void add(std::int32_t node, double length) {
    out.nodes_.push_back(node);
    if (!lengths.empty()) out.lengths_.push_back(length);
  }

  void add_inner(std::uint32_t children, double length) {
    if (children > 1) return add(-static_cast<std::int32_t>(children), length);
    if (is_nan(length)) return;
    double& of_child = out.lengths_.back();
    of_child = is_nan(of_child) ? length : of_child + length;
  }

  // Backwards, preorder has children before their parent.
  void add_subtrees(std::uint32_t first, std::uint32_t end) {
    for (std::uint32_t node = end; node-- > first;) {
      if (child_counts[node] == 0) {
        add(static_cast<std::int32_t>(taxa[node]), length_of(node));
      } else {
        add_inner(child_counts[node], length_of(node));
      }
    }
  }

  std::vector<std::uint32_t> subtree_ends() const {
    std::vector<std::uint32_t> ends(child_counts.size());
    for (auto node = static_cast<std::uint32_t>(ends.size()); node-- > 0;) {
      std::uint32_t end = node + 1;
      for (std::uint32_t left = child_counts[node]; left > 0; --left) end = ends[end];
      ends[node] = end;
    }
    return ends;
  }
};

void SampleTrees::append(std::span<const std::uint32_t> child_counts,
                         std::span<const std::uint32_t> taxa, std::span<const double> lengths,
                         bool rooted, double weight) {
  Appender appender{*this, child_counts, taxa, lengths};
  rooted ? appender.add_rooted() : appender.add_unrooted();
  starts_.push_back(nodes_.size());
  weights_.push_back(weight);
}

void SampleTrees::reserve(std::size_t nodes, bool with_lengths) {
  nodes_.reserve(nodes);
  if (with_lengths) lengths_.reserve(nodes);
}

SampleTree SampleTrees::operator[](std::size_t tree) const {
  const std::size_t size = starts_[tree + 1] - starts_[tree];
  SampleTree found{std::span(nodes_).subspan(starts_[tree], size), {}, weights_[tree]};
  if (!lengths_.empty()) found.lengths = std::span(lengths_).subspan(starts_[tree], size);
  return found;
}

std::size_t SampleTrees::bytes() const {
  return nodes_.capacity() * sizeof(std::int32_t) +
         (lengths_.capacity() + 2 * weights_.capacity()) * sizeof(double);
}

}  // namespace treepack
