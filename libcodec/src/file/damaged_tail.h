// Tells a tail that a loss of power has damaged from damage to trees that were synced.
//
// A disk writes unsynced sectors in any order, so the last stream can have holes with data after
// them, and may even have its trailer. No earlier stream can: a writer syncs before it starts
// another.
#pragma once

#include <cstdint>

#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// Where reading from the start first failed.
struct FirstDamage {
  std::uint64_t offset = 0;         // Of the frame or stream header that failed.
  std::uint64_t stream_offset = 0;  // Of its stream's header.
  std::uint64_t sequence = 0;       // Whole frames before it in that stream.
};

// Whether the bytes from `offset` on start with a zero or have a long run of zeros, as sectors that
// were never written do.
bool has_hole(const RandomSource& file, std::uint64_t offset);

// Whether everything from the damage on can be the rest of one stream that was never synced.
bool lies_in_unsynced_tail(const RandomSource& file, const FirstDamage& damage,
                           const Limits& limits);

}  // namespace treepack
