// What a reader may spend on input that it does not trust.
#pragma once

#include <cstdint>

namespace treepack {

// Each limit applies to one block or record, and is checked before the memory is taken. The size
// of the input bounds none of them: a constant column costs no bits. `memory` also bounds a file's
// index, which takes 128 bytes a block.
struct Limits {
  std::uint64_t trees = std::uint64_t{1} << 24;
  std::uint64_t nodes = std::uint64_t{1} << 24;
  std::uint64_t columns = std::uint64_t{1} << 20;
  std::uint64_t text_bytes = std::uint64_t{1} << 30;  // Source text restored from the block.
  std::uint64_t memory = std::uint64_t{1} << 30;      // Bytes.
  std::uint64_t work = std::uint64_t{1} << 33;        // Steps, each of a few nanoseconds.
};

}  // namespace treepack
