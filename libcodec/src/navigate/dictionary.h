// Format: navigable.md, "Dictionaries".
// A column's strings in order, each stored as what it does not share with the one before.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_pool.h"
#include "navigate/arrays.h"
#include "navigate/symbols.h"

namespace treepack {

class SortedStrings {
 public:
  // `strings` must rise, byte by byte.
  static void write(std::span<const std::string_view> strings, SectionWriter& out);

  SortedStrings() = default;
  SortedStrings(SectionReader& in, std::uint32_t most);

  std::uint32_t size() const { return size_; }
  // Replaces `text`.
  void get(std::uint64_t number, std::string& text, Budget& budget) const;
  std::optional<std::uint32_t> find(std::string_view text, Budget& budget) const;
  // Fails unless they rise. Charges for them.
  StringPool all(Budget& budget) const;

 private:
  static constexpr std::uint32_t kBucketSize = 16;

  struct Symbol {
    std::array<char, kLongestSymbol> bytes{};
    std::uint8_t size = 0;
  };

  ByteReader bucket(std::uint32_t number) const;
  // Turns `text` into the next string of a bucket. It must be empty before the first.
  void step(ByteReader& in, std::string& text, Budget& budget) const;

  std::uint32_t size_ = 0;
  std::vector<Symbol> symbols_;
  GroupedArray bucket_starts_;
  std::uint64_t entry_bytes_ = 0;
  Region entries_;
};

}  // namespace treepack
