// Writes tabled sequences. Their bins and tables are the encoder's free choice.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace treepack {

// What the words stand for, which says where bins should be narrow.
enum class WordKind : std::uint8_t {
  integer,
  float32,  // These two are ordinals.
  float64,
  symbol,  // Those below 256 are names, and their neighbours say nothing about them.
};

struct TabledNumbers {
  WordKind kind = WordKind::integer;
  std::vector<std::uint64_t> words;
  // Each of these has one for each word, or is empty if all are 0.
  std::vector<std::int16_t> tags;
  std::vector<std::uint32_t> keys;  // Numbered as they first come.
};

// What a sequence came to, for judging it against other codings.
struct TabledFacts {
  std::uint64_t numbers = 0;
  std::uint64_t keyed_numbers = 0;
  std::uint64_t book_entries = 0;
  std::uint64_t book_bytes = 0;
  std::uint64_t symbol_bytes = 0;  // Those of the ANS code.
};

// Adds to `out` and to `facts`. False if the numbers are too scattered for 256 bins.
[[nodiscard]] bool write_tabled(const TabledNumbers& numbers, std::string& out, TabledFacts& facts);

}  // namespace treepack
