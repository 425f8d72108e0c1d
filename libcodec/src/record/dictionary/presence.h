// Format: dictionaries.md, "A column".
// Which rows have a value, said apart for the root, the other parents and the other leaves: labels,
// words and lengths each belong to some of these kinds and not to the rest.
#pragma once

#include <cstddef>
#include <cstdint>

#include "record/bit_fields.h"

namespace treepack::record {

inline constexpr unsigned kKindCodesBits = 5;

// Both require rows > 0, and use `child_counts` only if there are more.
void put_presence_by_kind(Packer& out, const std::uint8_t* present,
                          const std::uint32_t* child_counts, std::size_t rows);
// Returns whether every row has a value. If so, `present` may not have been filled.
bool get_presence_by_kind(Unpacker& in, std::uint8_t* present, const std::uint32_t* child_counts,
                          std::size_t rows);

}  // namespace treepack::record
