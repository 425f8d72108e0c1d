// Format: blocks.md, "Integer sequences".
// A sequence of 64-bit words whose length the reader knows. Nothing is stored for an empty one.
//
//   byte     0-64: that many bits each;  65-72: that, less 64, bytes each, as a blob for each byte
//            position;  73: a dictionary
//   varint   the least word, zigzagged, which is subtracted from all
//   ...
//
// A dictionary is instead its size, its words, and a first-use sequence.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/bytes.h"

namespace treepack {

using Words = std::vector<std::uint64_t>;

// The least of some words, taken as signed, and the bits that their distances from it need.
struct WordRange {
  std::uint64_t least = 0;
  unsigned width = 0;
};
// `words` must not be empty.
WordRange range_of(std::span<const std::uint64_t> words);

void write_integers(std::span<const std::uint64_t> words, std::string& out);
// Charges for the work. The memory of the result is the caller's to charge.
Words read_integers(ByteReader& in, std::size_t count, Budget& budget);
// The same for a sequence that is stored as one repeated word. Any other is left unread.
std::optional<std::uint64_t> read_if_constant(ByteReader& in, std::size_t count, Budget& budget);

// A first-use sequence: numbers below `distinct` that first appear in the order 0, 1, 2, ...
void write_first_use(std::span<const std::uint64_t> ids, std::size_t distinct, std::string& out);
Words read_first_use(ByteReader& in, std::size_t count, std::size_t distinct, Budget& budget);

}  // namespace treepack
