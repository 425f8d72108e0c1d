// Format: models.md, "The prefix code".

#include "model/symbol_tree.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>

namespace treepack {
namespace {

using Lengths = std::array<std::uint8_t, kSymbols>;

constexpr unsigned kLongestCode = 16;
constexpr std::uint64_t kFewestToFit = 400;
// The chance that a symbol is in use, given whether the one before it is.
constexpr std::array<std::uint32_t, 2> kChanceInUse = {4096, 53248};

Lengths huffman_lengths(const SymbolCounts& counts) {
  using Weighed = std::pair<std::uint64_t, unsigned>;
  std::priority_queue<Weighed, std::vector<Weighed>, std::greater<>> roots;
  for (unsigned symbol = 0; symbol < kSymbols; ++symbol) {
    if (counts[symbol] > 0) roots.emplace(counts[symbol], symbol);
  }
  std::array<unsigned, 2 * kSymbols> parents{};
  for (unsigned fork = kSymbols; roots.size() > 1; ++fork) {
    std::uint64_t weight = 0;
    for (int side = 0; side < 2; ++side) {
      weight += roots.top().first;
      parents[roots.top().second] = fork;
      roots.pop();
    }
    roots.emplace(weight, fork);
  }
  Lengths lengths{};
  for (unsigned symbol = 0; symbol < kSymbols; ++symbol) {
    for (unsigned at = symbol; parents[at] != 0; at = parents[at]) ++lengths[symbol];
  }
  return lengths;
}

Lengths fit(SymbolCounts counts) {
  // A tree needs two leaves.
  ++counts[kEndOfString];
  if (std::count(counts.begin(), counts.end(), 0) == kSymbols - 1) counts[0] = 1;
  for (;;) {
    const Lengths lengths = huffman_lengths(counts);
    if (*std::max_element(lengths.begin(), lengths.end()) <= kLongestCode) return lengths;
    for (std::uint64_t& count : counts) count = (count + 1) / 2;
  }
}

}  // namespace

SymbolTree::SymbolTree(const SymbolCounts& counts, RangeEncoder& out) {
  const bool fitted =
      std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}) >= kFewestToFit;
  code_and_build(out, fitted, fitted ? fit(counts) : Lengths{});
}

SymbolTree::SymbolTree(RangeDecoder& in) { code_and_build(in, false, {}); }

template <class Coder>
void SymbolTree::code_and_build(Coder& coder, bool fitted, Lengths lengths) {
  fitted_ = coder.raw(fitted ? 1 : 0, 1) == 1;
  if (!fitted_) {
    lengths.fill(8);
    lengths[255] = lengths[kEndOfString] = 9;
    return build(lengths);
  }
  bool in_use = false;
  for (std::uint8_t& length : lengths) {
    in_use = coder.bit(length > 0, kChanceInUse[in_use ? 1 : 0]);
    if (in_use) length = static_cast<std::uint8_t>(1 + coder.raw(length - 1U, 4));
  }
  build(lengths);
}

// Level by level: the symbols of that length take the first free places, and forks the rest.
void SymbolTree::build(const Lengths& lengths) {
  std::uint32_t room = 0;
  for (const unsigned length : lengths) room += length > 0 ? 1U << (kLongestCode - length) : 0;
  require(room == 1U << kLongestCode, "the lengths of a prefix code do not fill it");
  forks_.resize(1);
  std::vector<std::uint32_t> fork_paths(1);
  std::size_t place = 0;
  for (unsigned length = 1; place < forks_.size() * 2; ++length) {
    const std::size_t level_end = forks_.size() * 2;
    const auto attach = [&](std::size_t step) {
      forks_[place / 2][place % 2] = static_cast<std::uint16_t>(step);
      const std::uint32_t path = fork_paths[place / 2] | static_cast<std::uint32_t>(place % 2)
                                                             << (32 - length);
      ++place;
      return path;
    };
    for (unsigned symbol = 0; symbol < kSymbols; ++symbol) {
      if (lengths[symbol] == length) paths_[symbol] = attach(kLeaf + symbol);
    }
    while (place < level_end) {
      fork_paths.push_back(attach(forks_.size()));
      forks_.emplace_back();
    }
  }
}

}  // namespace treepack
