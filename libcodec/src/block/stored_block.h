// The bytes of a block, and what its frame says of them.
#pragma once

#include <cstdint>
#include <string_view>

namespace treepack {

struct StoredBlock {
  std::string_view payload;
  std::uint64_t trees = 0;
  std::uint64_t offset = 0;  // Of its frame in the file.
  std::uint64_t payload_offset = 0;
};

}  // namespace treepack
