// Chooses the tables of a tabled sequence. Keys whose symbols are alike share one, and a key that
// is common and unlike the rest has its own.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace treepack {

struct Clustering {
  // These two are as in a CodeBook.
  std::vector<std::uint32_t> table_of_key;
  std::uint32_t shared_tables = 1;
  std::vector<std::uint32_t> counts;  // By table, then by symbol.
};

// `keys` has a number for each symbol, or is empty.
Clustering choose_tables(std::span<const std::uint8_t> symbols, std::size_t alphabet,
                         std::span<const std::uint32_t> keys);

}  // namespace treepack
