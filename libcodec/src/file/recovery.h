// Copies what is intact in a damaged file to a new one.
#pragma once

#include <cstdint>
#include <vector>

#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// Trees are numbered as they were in the whole file, as far as that can be told.
struct Loss {
  enum class Kind {
    trees,    // These trees. With none, only text that lay before `first_tree`.
    unknown,  // Any number of trees, or none, before `first_tree`. They are not counted.
    foreign,  // Some block among these trees, which are kept, is not the one first written.
  };

  Kind kind = Kind::trees;
  std::uint64_t first_tree = 0;
  std::uint64_t trees = 0;

  bool operator==(const Loss&) const = default;
};

struct Recovery {
  std::uint64_t trees = 0;  // In the copy.
  std::vector<Loss> losses;
  // If not, the copy is the same as the file.
  bool found_damage = false;
  // Copied because their checksums hold, though they are over the limits or of a later version.
  std::uint64_t unchecked_blocks = 0;
};

// Writes a valid file of every block that has its checksums and decodes, once each and in the order
// first written. Fails with `not_treepack` if there is no trace of a stream.
Recovery recover(const RandomSource& file, Sink& copy, const Limits& limits, unsigned threads = 1);

}  // namespace treepack
