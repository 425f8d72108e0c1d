// A tree in sdsl-lite's bp_support_sada, asked by preorder number.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace treepack::bench {

enum class Step { parent, next_sibling, subtree_size, common_ancestor };

class SdslTree {
 public:
  explicit SdslTree(std::span<const std::int32_t> parents);
  ~SdslTree();

  double bits() const;
  // For each node but the last. A common ancestor is with the next one. No node counts as -1.
  std::int64_t sum_of_answers(Step step, std::span<const std::int32_t> nodes) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace treepack::bench
