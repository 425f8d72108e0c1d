#include "model/clade_truth.h"

#include <utility>

namespace treepack {

CladeTruth::CladeTruth(const Shapes& shapes, const std::vector<std::uint32_t>& labels)
    : shapes_(shapes),
      labels_(labels),
      topology_(shapes),
      leaf_starts_{0},
      hashes_(shapes.node_count()) {
  std::vector<std::uint32_t> last_tree;
  std::uint32_t leaf = 0;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    fits_ &= root(tree) < root(tree + 1);
    for (std::uint32_t node = root(tree); node < root(tree + 1); ++node) {
      fits_ &= child_count(node) != 1;
      if (child_count(node) > 0) continue;
      const std::uint32_t label = labels[leaf++];
      if (label == last_tree.size()) last_tree.push_back(kNoNode);
      fits_ &= std::exchange(last_tree[label], tree) != tree;
      hashes_[node] = mix(mix(mix(label, 0), 0), 0);
    }
    leaf_starts_.push_back(leaf);
  }
  for (std::uint32_t node = shapes.node_count(); node-- > 0;) {
    if (topology_.parents[node] != kNoNode) hashes_[topology_.parents[node]] += hashes_[node];
  }
}

void CladeTruth::find_repeats(std::uint32_t tree, CladeMemory& memory) {
  first_node_ = root(tree);
  repeats_.assign(root(tree + 1) - first_node_, kNoClade);
  std::uint32_t leaf = leaf_starts_[tree + 1];
  for (std::uint32_t node = root(tree + 1); node-- > first_node_;) {
    if (child_count(node) == 0) {
      const std::uint32_t label = labels_[--leaf];
      if (label < memory.label_count()) repeats_[node - first_node_] = memory.leaf_clade(label);
      continue;
    }
    if (!is_repeat(node + 1)) continue;
    const std::uint32_t id = clade_of(node);
    bool same = id != kNoClade;
    if (same) {
      const auto children = memory.children(memory.split(memory.clade(id).last_split));
      same = children.size() == child_count(node);
      for (std::uint32_t at = 0, child = node + 1; same && at < children.size();
           ++at, child = after(child)) {
        same = repeats_[child - first_node_] == children[at];
      }
    }
    if (same) repeats_[node - first_node_] = id;
  }
}

}  // namespace treepack
