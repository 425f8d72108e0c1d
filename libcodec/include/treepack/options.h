// Choices that a writer makes. A reader needs none of them.
#pragma once

#include <cstdint>
#include <string>

namespace treepack {

// The order in which the shapes of one size are numbered.
enum class Order { preorder, split, level };

enum class ShapeCoding {
  automatic,  // The smallest that is fast enough.
  index,      // The exact index, whatever the size of the tree.
  natural,    // Two bits a node.
};

// The oldest release that must be able to read what is written.
enum class Compatibility { current, release_0_1 };

struct WriteOptions {
  // Choose each column's coding by its size and its decoding time. False is the fast level, which
  // searches little and writes several times as fast.
  bool modelled = true;
  ShapeCoding shape = ShapeCoding::automatic;
  Order order = Order::preorder;
  // A family that every tree must belong to, such as "avl". Empty lets the writer look for one.
  std::string family{};
  // A block ends with the first tree that takes it past about this many bytes of input.
  std::uint64_t block_size = std::uint64_t{4} << 20;
  // Blocks coded at once. The bytes written do not depend on it.
  unsigned threads = 1;
  // Write blocks that a TreeView reads in place. They are larger, and need release 0.2. `modelled`,
  // `shape` and `order` then have no effect, and a `family` is `misuse`.
  bool navigable = false;
  // Write the smallest blocks that can be found, however slow they are to decode. It is `misuse`
  // with `navigable`, or without `modelled`.
  bool best = false;
  // It is `misuse` to ask release 0.1 to read `navigable` blocks.
  Compatibility compatible = Compatibility::current;
  // Let built forests of one arity share a block even if their columns differ. Each tree is then
  // read back with all of its block's columns, so look values up by name: `Node::value` does.
  bool mix_columns = false;
};

}  // namespace treepack
