#include "navigate/symbols.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace treepack {
namespace {

constexpr std::size_t kMostSymbols = 256;
constexpr std::size_t kSampleBytes = std::size_t{64} << 10;
constexpr std::size_t kLongestInSample = 512;
constexpr std::size_t kPairsInRound = 8;

}  // namespace

SymbolCoder::SymbolCoder(std::span<const std::string_view> texts) {
  std::array<bool, 256> is_used{};
  std::size_t total = 0;
  for (const std::string_view text : texts) {
    for (const char byte : text) is_used[static_cast<std::uint8_t>(byte)] = true;
    total += std::min(text.size(), kLongestInSample);
  }
  for (unsigned byte = 0; byte < is_used.size(); ++byte) {
    if (is_used[byte]) add(std::string(1, static_cast<char>(byte)));
  }
  std::vector<std::string_view> sample;
  // An odd stride does not fall in step with the buckets of a dictionary.
  for (std::size_t at = 0; at < texts.size(); at += total / kSampleBytes | 1) {
    sample.push_back(texts[at].substr(0, kLongestInSample));
  }
  while (symbols_.size() < kMostSymbols && add_commonest_pairs(sample)) {
  }
}

void SymbolCoder::add(std::string symbol) {
  auto& codes = by_first_byte_[static_cast<std::uint8_t>(symbol[0])];
  const auto shorter = std::ranges::find_if(
      codes, [&](std::uint8_t code) { return symbols_[code].size() < symbol.size(); });
  codes.insert(shorter, static_cast<std::uint8_t>(symbols_.size()));
  symbols_.push_back(std::move(symbol));
}

bool SymbolCoder::add_commonest_pairs(std::span<const std::string_view> sample) {
  std::vector<std::uint16_t> pairs;
  std::string codes;
  for (const std::string_view text : sample) {
    codes.clear();
    code(text, codes);
    for (std::size_t at = 1; at < codes.size(); ++at) {
      pairs.push_back(static_cast<std::uint16_t>(static_cast<std::uint8_t>(codes[at - 1]) << 8 |
                                                 static_cast<std::uint8_t>(codes[at])));
    }
  }
  std::ranges::sort(pairs);
  std::vector<std::pair<std::size_t, std::string>> counted;
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto last = std::upper_bound(first, pairs.end(), *first);
    std::string joined = symbols_[*first >> 8] + symbols_[*first & 0xFF];
    const auto count = static_cast<std::size_t>(last - first);
    // Each use saves a byte, and the symbol itself must be stored.
    if (joined.size() <= kLongestSymbol && count > joined.size() + 1)
      counted.emplace_back(count, std::move(joined));
    first = last;
  }
  std::ranges::sort(counted, std::greater());
  counted.resize(std::min({counted.size(), kPairsInRound, kMostSymbols - symbols_.size()}));
  // Longest matches were taken, so no pair can spell a symbol that there already is.
  for (auto& [count, symbol] : counted) add(std::move(symbol));
  return !counted.empty();
}

void SymbolCoder::code(std::string_view text, std::string& out) const {
  while (!text.empty()) {
    const auto& codes = by_first_byte_[static_cast<std::uint8_t>(text[0])];
    const std::uint8_t found = *std::ranges::find_if(codes, [&](std::uint8_t code) {
      const std::string& symbol = symbols_[code];
      return symbol.size() == 1 ||
             (text.size() > 1 && text[1] == symbol[1] && text.starts_with(symbol));
    });
    out += static_cast<char>(found);
    text.remove_prefix(symbols_[found].size());
  }
}

}  // namespace treepack
