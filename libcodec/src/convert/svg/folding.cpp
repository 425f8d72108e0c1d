#include "convert/svg/folding.h"

#include <algorithm>
#include <utility>

namespace treepack::svg {
namespace {

// A longer chain of nodes with one child is cut down to its first few.
constexpr std::uint32_t kLongestChain = 8;
constexpr std::uint32_t kKeptOfChain = 3;

class Folder {
 public:
  static constexpr std::uint64_t kBytesPerNode = 3 * sizeof(std::uint32_t);

  Folder(std::span<const std::uint32_t> child_counts, std::span<const double> depths)
      : child_counts_(child_counts), depths_(depths), ends_(depths.size()), leaves_(depths.size()) {
    for (auto node = static_cast<std::uint32_t>(depths.size()); node-- > 0;) {
      ends_[node] = node + 1;
      leaves_[node] = child_counts[node] == 0 ? 1 : 0;
      for (std::uint32_t left = child_counts[node]; left > 0; --left) {
        leaves_[node] += leaves_[ends_[node]];
        ends_[node] = ends_[ends_[node]];
      }
    }
  }

  // Until the end, a part's `parent` is a node.
  std::vector<Part> fold() && {
    add_subtree(0, 0);
    while (!closed_.empty()) {
      const auto largest = std::ranges::min_element(
          closed_, [&](const Part& a, const Part& b) { return is_larger(a.node, b.node); });
      Part part = *largest;
      closed_.erase(largest);
      if (try_to_open(part.node)) {
        part.kind = Part::Kind::inner;
      } else {
        part.farthest_leaf = farthest_leaf({&part.node, 1});
      }
      parts_.push_back(part);
    }
    std::ranges::sort(parts_, {}, &Part::node);
    for (Part& part : parts_) {
      const auto parent = std::ranges::lower_bound(parts_, part.parent, {}, &Part::node);
      part.parent = static_cast<std::uint32_t>(parent - parts_.begin());
    }
    return std::move(parts_);
  }

 private:
  bool is_larger(std::uint32_t a, std::uint32_t b) const {
    return leaves_[a] != leaves_[b] ? leaves_[a] > leaves_[b] : a < b;
  }

  // Adds the chain that starts at `node`, if any, and the leaf or closed clade that ends it.
  void add_subtree(std::uint32_t node, std::uint32_t parent) {
    std::uint32_t end = node;
    while (child_counts_[end] == 1) ++end;
    const std::uint32_t first_skipped = end - node > kLongestChain ? node + kKeptOfChain : end;
    for (; node < first_skipped; parent = node++) {
      parts_.push_back({Part::Kind::inner, node, parent, leaves_[node]});
    }
    const bool is_leaf = child_counts_[end] == 0;
    const Part::Kind kind = is_leaf ? Part::Kind::leaf : Part::Kind::clade;
    (is_leaf ? parts_ : closed_).push_back({kind, end, parent, leaves_[end], end, end - node});
  }

  bool try_to_open(std::uint32_t node) {
    std::uint32_t shown = child_counts_[node];
    if (shown - 1 > spare_rows_) {
      // Left closed, much of the tree would be one triangle. Half of the rows go to its largest
      // children, so that some are left to open those with.
      const bool holds_much = leaves_[node] >= leaves_[0] / 10;
      shown = spare_rows_ / 2;
      if (!holds_much || shown == 0) return false;
    }
    std::vector<std::uint32_t> children;
    children.reserve(child_counts_[node]);
    for (std::uint32_t child = node + 1; child < ends_[node]; child = ends_[child]) {
      children.push_back(child);
    }
    std::ranges::nth_element(children, children.begin() + shown,
                             [&](std::uint32_t a, std::uint32_t b) { return is_larger(a, b); });
    for (std::uint32_t at = 0; at < shown; ++at) add_subtree(children[at], node);
    spare_rows_ -= shown - 1;
    if (shown < children.size()) add_siblings(std::span(children).subspan(shown), node);
    return true;
  }

  void add_siblings(std::span<const std::uint32_t> siblings, std::uint32_t parent) {
    std::uint32_t leaves = 0;
    for (const std::uint32_t sibling : siblings) leaves += leaves_[sibling];
    parts_.push_back({Part::Kind::siblings, std::ranges::min(siblings), parent, leaves,
                      farthest_leaf(siblings)});
    --spare_rows_;
  }

  std::uint32_t farthest_leaf(std::span<const std::uint32_t> tops) const {
    std::uint32_t best = ends_[tops[0]] - 1;
    for (const std::uint32_t top : tops) {
      for (std::uint32_t node = top; node < ends_[top]; ++node) {
        if (child_counts_[node] != 0) continue;
        if (depths_[node] != depths_[best] ? depths_[node] > depths_[best] : node < best)
          best = node;
      }
    }
    return best;
  }

  std::span<const std::uint32_t> child_counts_;
  std::span<const double> depths_;
  std::vector<std::uint32_t> ends_;  // The node after each subtree.
  std::vector<std::uint32_t> leaves_;
  std::vector<Part> parts_;
  std::vector<Part> closed_;  // Clades that may yet be opened. Each has a row, so they are few.
  std::uint32_t spare_rows_ = kMostRows - 1;
};

}  // namespace

std::vector<Part> fold_tree(std::span<const std::uint32_t> child_counts,
                            std::span<const double> depths, Budget& budget) {
  const ScopedMemory tables(budget, depths.size(), Folder::kBytesPerNode);
  budget.take_work(depths.size(), 8);
  return Folder(child_counts, depths).fold();
}

}  // namespace treepack::svg
