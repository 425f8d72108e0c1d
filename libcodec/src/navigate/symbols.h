// The encoder's choice of up to 256 short strings, each of which one byte stands for. The idea is
// that of FSST (Boncz, Neumann and Leis, 2020).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace treepack {

inline constexpr std::size_t kLongestSymbol = 8;

class SymbolCoder {
 public:
  // It can code any string made of the bytes that `texts` have.
  explicit SymbolCoder(std::span<const std::string_view> texts);

  const std::vector<std::string>& symbols() const { return symbols_; }
  void code(std::string_view text, std::string& out) const;

 private:
  void add(std::string symbol);
  bool add_commonest_pairs(std::span<const std::string_view> sample);

  std::vector<std::string> symbols_;
  std::array<std::vector<std::uint8_t>, 256> by_first_byte_;  // Longest first.
};

}  // namespace treepack
