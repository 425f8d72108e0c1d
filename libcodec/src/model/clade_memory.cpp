// Format: tree-models.md, "The clade model".

#include "model/clade_memory.h"

#include <algorithm>
#include <functional>

namespace treepack {

std::uint32_t CladeMemory::add_clade(std::uint32_t size, std::uint32_t least_label) {
  budget_.take_memory(1, 2 * (sizeof(KnownClade) + sizeof(Label)));
  clades_.push_back({size, least_label});
  return static_cast<std::uint32_t>(clades_.size() - 1);
}

std::uint32_t CladeMemory::add_leaf() {
  const std::uint32_t leaf = add_clade(1, label_count());
  labels_.push_back({leaf});
  return leaf;
}

std::uint32_t CladeMemory::add_union(std::span<const std::uint32_t> children) {
  std::uint32_t size = 0;
  std::uint32_t least_label = UINT32_MAX;
  for (const std::uint32_t child : children) {
    size += clades_[child].size;
    least_label = std::min(least_label, clades_[child].least_label);
  }
  const std::uint32_t id = add_clade(size, least_label);
  add_split(id, children);
  return id;
}

void CladeMemory::add_split(std::uint32_t clade, std::span<const std::uint32_t> children) {
  budget_.take_memory(2 * sizeof(Split) + 32 + 2 * children.size_bytes());
  clades_[clade].splits.push_back(static_cast<std::uint32_t>(splits_.size()));
  splits_.push_back(
      {static_cast<std::uint32_t>(children_.size()), static_cast<std::uint32_t>(children.size())});
  children_.insert(children_.end(), children.begin(), children.end());
}

void CladeMemory::end_tree() {
  for (; listed_ < clades_.size(); ++listed_) {
    if (clades_[listed_].size > 1)
      labels_[clades_[listed_].least_label].least_in.push_back(listed_);
  }
}

void CladeMemory::take_from_pool(const KnownClade& clade) {
  for (const std::uint32_t label : leaves_of(clade)) labels_[label].in_pool = false;
}

void CladeMemory::find_candidates(std::uint32_t label, std::uint32_t most,
                                  std::vector<std::uint32_t>& found) {
  ranked_.clear();
  for (const std::uint32_t id : labels_[label].least_in) {
    const KnownClade& clade = clades_[id];
    // A clade that is being visited has leaves that are not yet known, but it is always too large.
    const auto leaves = clade.size <= most ? leaves_of(clade) : std::span<const std::uint32_t>();
    const auto stray = std::find_if_not(leaves.begin(), leaves.end(),
                                        [&](std::uint32_t leaf) { return in_pool(leaf); });
    budget_.take_work(static_cast<std::uint64_t>(stray - leaves.begin()) / 4 + 1);
    if (!leaves.empty() && stray == leaves.end()) {
      ranked_.emplace_back(std::uint64_t{clade.size} << 32 | clade.visits, id);
    }
  }
  budget_.take_work(ranked_.size(), 16);
  std::sort(ranked_.begin(), ranked_.end(), std::greater());
  found.clear();
  for (const auto& [rank, id] : ranked_) found.push_back(id);
}

}  // namespace treepack
