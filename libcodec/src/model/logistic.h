// Format: models.md, "The mixer".
// Log-odds to probabilities, by an integer table.
#pragma once

#include <array>
#include <cstdint>

namespace treepack {

// Log-odds are in 256ths, and lie strictly within this either way.
inline constexpr int kLogOddsLimit = 12 * 256;

// The chance in 65536 for log-odds x, at index x + kLogOddsLimit.
extern const std::array<std::uint16_t, 2 * kLogOddsLimit> kSquash;

}  // namespace treepack
