// Format: tabled.md, "The code book".
// What a tabled sequence says about itself: its bins, its tables, and the table of each key.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "tabled/ans.h"

namespace treepack {

// The words base + (r << shift), for each r of `width` bits.
struct Bin {
  std::uint64_t base = 0;
  std::int16_t tag = 0;
  std::uint8_t width = 0;
  std::uint8_t shift = 0;
};

struct CodeBook {
  std::size_t table_count() const { return levels.size() / bins.size(); }
  std::span<const std::uint16_t> table(std::size_t number) const {
    return std::span(levels).subspan(number * bins.size(), bins.size());
  }

  unsigned most_bits = kMostAnsBits;
  bool is_interleaved = false;  // Only without keys.
  std::vector<Bin> bins;
  // Empty if there is one table. The shared tables come first, and then one for each key that has
  // its own, in the order of those keys.
  std::vector<std::uint32_t> table_of_key;
  std::uint32_t shared_tables = 1;
  std::vector<std::uint16_t> levels;  // By table, then by bin.
};

std::string write_code_book(const CodeBook& book);
// `count` is the length of the sequence. The caller is not charged for the result, but only checked
// to have room for it.
CodeBook read_code_book(std::string_view bytes, std::uint32_t count, Budget& budget);

}  // namespace treepack
