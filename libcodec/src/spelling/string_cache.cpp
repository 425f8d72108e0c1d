#include "spelling/string_cache.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/flat_map.h"

namespace treepack {
namespace {

// A short string, padded with zeros, and its size plus 1 in the last byte. All zero for any other.
struct ShortKey {
  static constexpr std::size_t kSize = 24;

  ShortKey() = default;
  // `readable` is how many bytes may be loaded from the start of `text`.
  ShortKey(std::string_view text, std::size_t readable) {
    static constexpr auto kOnesThenZeros = [] {
      std::array<char, 2 * kSize> bytes{};
      std::fill_n(bytes.begin(), kSize, '\xFF');
      return bytes;
    }();
    if (text.size() >= kSize || readable < kSize) return;
    const char* const mask = &kOnesThenZeros[kSize - text.size()];
    const auto word = [&](std::size_t at) {
      return load<std::uint64_t>(text.data() + at) & load<std::uint64_t>(mask + at);
    };
    first = word(0);
    second = word(8);
    last = word(16) | std::uint64_t{text.size() + 1} << 56;
  }

  bool is_of_same_string(const ShortKey& other) const {
    return ((first ^ other.first) | (second ^ other.second) | (last ^ other.last)) == 0 &&
           last != 0;
  }
  std::uint64_t hash() const { return (mix(first, std::rotl(second, 29)) + last) * kGolden; }

  std::uint64_t first = 0;
  std::uint64_t second = 0;
  std::uint64_t last = 0;
};

// Each slot has the latest string that was hashed to it, so a collision costs just a look-up.
class StringCache {
 public:
  static constexpr std::size_t kBatch = 32;

  StringCache(std::size_t tokens, const TokenSources& sources, StringPool& strings)
      : slots_(std::clamp<std::size_t>(std::bit_floor(tokens / 8), 2, 4096)),
        shift_(64 - std::countr_zero(slots_.size())),
        sources_(sources),
        strings_(strings) {}

  // For at most kBatch tokens. Returns how many were found in the cache.
  std::size_t intern(std::span<const Token> tokens, std::uint64_t* numbers) {
    std::size_t misses = 0;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      const ShortKey key = key_of(tokens[at]);
      const Slot& slot = slot_of(key);
      numbers[at] = slot.number;
      missed_[misses] = static_cast<std::uint8_t>(at);
      misses += key.is_of_same_string(slot.key) ? 0 : 1;
    }

    for (std::size_t miss = 0; miss < misses; ++miss)
      texts_[miss] = sources_.text_of(tokens[missed_[miss]]);
    strings_.intern_each({texts_.data(), misses}, found_.data());
    for (std::size_t miss = 0; miss < misses; ++miss) {
      const ShortKey key = key_of(tokens[missed_[miss]]);
      numbers[missed_[miss]] = found_[miss];
      slot_of(key) = {key, found_[miss]};
    }
    return tokens.size() - misses;
  }

  void intern_uncached(std::span<const Token> tokens, std::uint64_t* numbers) {
    for (std::size_t at = 0; at < tokens.size(); ++at) texts_[at] = sources_.text_of(tokens[at]);
    strings_.intern_each({texts_.data(), tokens.size()}, numbers);
  }

 private:
  struct Slot {
    ShortKey key;
    std::uint64_t number = 0;
  };

  ShortKey key_of(const Token& token) const {
    return {sources_.text_of(token),
            sources_.texts[static_cast<std::size_t>(token.origin)].size() - token.begin};
  }
  Slot& slot_of(const ShortKey& key) { return slots_[key.hash() >> shift_]; }

  std::vector<Slot> slots_;
  int shift_;
  TokenSources sources_;
  StringPool& strings_;
  std::array<std::uint8_t, kBatch> missed_{};
  std::array<std::string_view, kBatch> texts_;
  std::array<std::uint64_t, kBatch> found_{};
};

}  // namespace

std::vector<std::uint64_t> intern_tokens(const std::vector<Token>& tokens,
                                         const TokenSources& sources, StringPool& strings) {
  // The cache is given up once fewer than half of the tokens after so many have been found in it.
  constexpr std::size_t kTrial = 4096;
  std::vector<std::uint64_t> numbers(tokens.size());
  StringCache cache(tokens.size(), sources, strings);
  std::size_t hits = 0;
  for (std::size_t first = 0; first < tokens.size(); first += StringCache::kBatch) {
    const std::span<const Token> rest = std::span(tokens).subspan(first);
    const std::span<const Token> batch = rest.first(std::min(StringCache::kBatch, rest.size()));
    const std::span<const Token> later = rest.subspan(batch.size());
    for (const Token& token : later.first(std::min(StringCache::kBatch, later.size()))) {
      __builtin_prefetch(sources.text_of(token).data());
    }
    if (first <= kTrial + 2 * hits) {
      hits += cache.intern(batch, &numbers[first]);
    } else {
      cache.intern_uncached(batch, &numbers[first]);
    }
  }
  return numbers;
}

}  // namespace treepack
