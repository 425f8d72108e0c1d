// Choosing a code set for the symbols that samples had.
#pragma once

#include <cstdint>
#include <vector>

#include "record/dictionary/code_set.h"

namespace treepack::record {

// What one sighting of a symbol adds to its weight in the base code.
inline constexpr std::uint64_t kSightingWeight = 64;

class SymbolTally {
 public:
  void add(std::uint32_t context, std::uint32_t symbol) {
    const std::uint32_t number = numbers_.number(std::uint64_t{context} << 32 | symbol);
    if (number == pairs_.size()) pairs_.push_back({context, symbol, 0});
    ++pairs_[number].count;
  }

  struct Fitted {
    CodeLengths lengths;
    // For the samples, and a little for each code that might fit them only by chance.
    std::uint64_t bits = 0;
  };
  // `weights` has what each symbol starts with, which is not 0. A context gets codes for the
  // symbols that it had `least_count` times.
  Fitted fit(std::vector<std::uint64_t> weights, std::uint64_t least_count) const;

 private:
  struct Pair {
    std::uint32_t context;
    std::uint32_t symbol;
    std::uint64_t count;
  };

  FlatMap numbers_;
  std::vector<Pair> pairs_;
};

}  // namespace treepack::record
