// Format: models.md, "The prefix code".
// A prefix code over the bytes and "end of string", which turns a symbol into few questions.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/range_coder.h"

namespace treepack {

inline constexpr unsigned kEndOfString = 256;
inline constexpr unsigned kSymbols = 257;

using SymbolCounts = std::array<std::uint64_t, kSymbols>;

class SymbolTree {
 public:
  // A step at or above this is a symbol, plus this; one below it is a fork. The root is fork 0.
  static constexpr unsigned kLeaf = 512;

  // Fits the counts, unless they are too few to repay a table; and writes itself.
  SymbolTree(const SymbolCounts& counts, RangeEncoder& out);
  explicit SymbolTree(RangeDecoder& in);

  // If not, every symbol has a path.
  bool is_fitted() const { return fitted_; }
  unsigned step(unsigned fork, bool answer) const { return forks_[fork][answer ? 1 : 0]; }
  // The answers that lead to a symbol, from the top bit down.
  std::uint32_t path(unsigned symbol) const { return paths_[symbol]; }

 private:
  using Lengths = std::array<std::uint8_t, kSymbols>;

  template <class Coder>
  void code_and_build(Coder& coder, bool fitted, Lengths lengths);
  void build(const Lengths& lengths);

  bool fitted_ = false;
  std::vector<std::array<std::uint16_t, 2>> forks_;
  std::array<std::uint32_t, kSymbols> paths_{};
};

}  // namespace treepack
