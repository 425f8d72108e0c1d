// Red-black and AVL trees for the benchmarks and the tests, made without the engine.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <vector>

#include "shape/shapes.h"

namespace treepack {

// A search tree that is kept balanced as a storage engine would keep it. It holds a rank at each
// node, which is the height in an AVL tree and the black height in a red-black tree.
// NOLINTBEGIN(misc-no-recursion): the depth is logarithmic.
class SearchTree {
 public:
  enum class Rule { avl, red_black };

  // Inserts random keys, deleting one for every three inserted, until `size` are left.
  SearchTree(Rule rule, std::uint32_t size, std::uint64_t seed) : rule_(rule) {
    std::mt19937_64 random(seed);
    std::vector<std::uint64_t> keys;
    while (keys.size() < size) {
      if (random() % 4 == 0 && !keys.empty()) {
        std::swap(keys[random() % keys.size()], keys.back());
        root_ = erase(root_, keys.back());
        keys.pop_back();
      } else {
        keys.push_back(random());
        root_ = insert(root_, keys.back());
      }
    }
  }

  void append_to(Shapes& shapes) const {
    append(root_, 0, 0, shapes);
    shapes.end_tree();
  }

 private:
  using Link = std::size_t;
  struct Node {
    std::uint64_t key = 0;
    int rank = 0;
    Link child[2] = {0, 0};
  };

  Link& child(Link at, int side) { return nodes_[at].child[side]; }
  int& rank(Link at) { return nodes_[at].rank; }
  int gap(Link at, int side) { return rank(at) - rank(child(at, side)); }

  Link lift(Link at, int side) {
    const Link top = child(at, side);
    child(at, side) = child(top, 1 - side);
    child(top, 1 - side) = at;
    return top;
  }

  Link measured(Link at) {
    if (at != 0) rank(at) = 1 + std::max(rank(child(at, 0)), rank(child(at, 1)));
    return at;
  }

  Link mend_avl(Link at) {
    const int tall = gap(at, 1) < gap(at, 0) ? 1 : 0;
    if (gap(at, 1 - tall) - gap(at, tall) > 1) {
      Link& below = child(at, tall);
      if (gap(below, 1 - tall) < gap(below, tall)) below = lift(below, 1 - tall);
      at = lift(at, tall);
      for (const int side : {0, 1}) measured(child(at, side));
    }
    return measured(at);
  }

  // A red node has its parent's rank. `side` is the subtree that changed.
  Link mend_red_black(Link at, int side) {
    const int other = 1 - side;
    Link& changed = child(at, side);
    if (gap(at, side) == 0 && (gap(changed, 0) == 0 || gap(changed, 1) == 0)) {
      if (gap(at, other) == 0) {
        ++rank(at);
        return at;
      }
      if (gap(changed, other) == 0) changed = lift(changed, other);
      return lift(at, side);
    }
    if (gap(at, side) < 2) return at;
    if (gap(at, other) == 0) {
      const Link top = lift(at, other);
      child(top, side) = mend_red_black(at, side);
      return top;
    }
    --rank(at);
    Link& sibling = child(at, other);
    if (gap(sibling, 0) != 0 && gap(sibling, 1) != 0) return at;
    if (gap(sibling, other) != 0) sibling = lift(sibling, side);
    const Link top = lift(at, other);
    ++rank(top);
    return top;
  }

  Link mend(Link at, int side) {
    return rule_ == Rule::avl ? mend_avl(at) : mend_red_black(at, side);
  }

  Link insert(Link at, std::uint64_t key) {
    if (at == 0) {
      nodes_.push_back({key, 1});
      return nodes_.size() - 1;
    }
    const int side = key > nodes_[at].key ? 1 : 0;
    const Link grown = insert(child(at, side), key);
    child(at, side) = grown;
    return mend(at, side);
  }

  Link erase(Link at, std::uint64_t key) {
    if (key == nodes_[at].key) {
      if (child(at, 0) == 0 || child(at, 1) == 0) return child(at, 0) + child(at, 1);
      Link next = child(at, 1);
      while (child(next, 0) != 0) next = child(next, 0);
      key = nodes_[at].key = nodes_[next].key;
    }
    const int side = key >= nodes_[at].key ? 1 : 0;
    child(at, side) = erase(child(at, side), key);
    return mend(at, side);
  }

  void append(Link at, std::uint8_t slot, int parent_rank, Shapes& shapes) const {
    if (at == 0) return;
    const Node& node = nodes_[at];
    shapes.child_counts.push_back((node.child[0] != 0) + (node.child[1] != 0));
    shapes.slots.push_back(slot);
    if (rule_ == Rule::red_black) shapes.marks.push_back(node.rank == parent_rank);
    append(node.child[0], 0, node.rank, shapes);
    append(node.child[1], 1, node.rank, shapes);
  }

  Rule rule_;
  std::vector<Node> nodes_{Node{}};
  Link root_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace treepack
