// Stands for a storage engine's own in-memory index: a left-leaning red-black tree from keys to
// file offsets. It knows nothing of treepack.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

struct IndexNode {
  std::uint64_t key = 0;
  std::uint64_t offset = 0;
  bool red = true;
  std::optional<std::int64_t> expires{};
  std::array<IndexNode*, 2> children{};
};

class RedBlackIndex {
 public:
  IndexNode* root = nullptr;

  IndexNode* allocate(const IndexNode& node) { return &nodes_.emplace_back(node); }
  std::size_t size() const { return nodes_.size(); }
  std::uint64_t rotations() const { return rotations_; }

  void insert(std::uint64_t key, std::uint64_t offset) {
    std::vector<IndexNode**> path;
    IndexNode** link = &root;
    for (; *link != nullptr && (*link)->key != key; link = &(*link)->children[key > (*link)->key]) {
      path.push_back(link);
    }
    if (*link == nullptr) *link = allocate({key});
    (*link)->offset = offset;
    for (; !path.empty(); path.pop_back()) rebalance(*path.back());
    root->red = false;
  }

  // The same values, in the same shape.
  bool operator==(const RedBlackIndex& other) const {
    std::vector<std::pair<const IndexNode*, const IndexNode*>> pairs{{root, other.root}};
    while (!pairs.empty()) {
      const auto [a, b] = pairs.back();
      pairs.pop_back();
      if (a == nullptr && b == nullptr) continue;
      if (a == nullptr || b == nullptr) return false;
      if (a->key != b->key || a->offset != b->offset || a->red != b->red ||
          a->expires != b->expires)
        return false;
      for (const int side : {0, 1}) pairs.emplace_back(a->children[side], b->children[side]);
    }
    return true;
  }

 private:
  static bool is_red(const IndexNode* node) { return node != nullptr && node->red; }

  void lift_child(IndexNode*& top, int side) {
    IndexNode* child = top->children[side];
    top->children[side] = std::exchange(child->children[1 - side], top);
    child->red = std::exchange(top->red, true);
    top = child;
    ++rotations_;
  }

  void rebalance(IndexNode*& top) {
    if (is_red(top->children[1]) && !is_red(top->children[0])) lift_child(top, 1);
    if (is_red(top->children[0]) && is_red(top->children[0]->children[0])) lift_child(top, 0);
    if (is_red(top->children[0]) && is_red(top->children[1])) {
      top->red = true;
      top->children[0]->red = top->children[1]->red = false;
    }
  }

  std::deque<IndexNode> nodes_;
  std::uint64_t rotations_ = 0;
};
