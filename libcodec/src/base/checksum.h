// Format: README.md, "Conventions".
#pragma once

#include <cstdint>
#include <string_view>

namespace treepack {

// The low 32 bits of XXH3-64: the one checksum of the format.
std::uint32_t checksum(std::string_view bytes, std::uint64_t seed = 0);

}  // namespace treepack
