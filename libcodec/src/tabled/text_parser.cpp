#include "tabled/text_parser.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "base/flat_map.h"
#include "base/progress.h"
#include "tabled/prices.h"
#include "tabled/text_tokens.h"

namespace treepack {
namespace {

// Zeros after the text, so that words may be loaded from anywhere in it.
constexpr std::size_t kTextPadding = 16;
// The byte before a token, and its first four.
constexpr unsigned kHashedBytes = 5;
constexpr int kMostCandidates = 4;
// Copies come from no more tokens back than this, which bounds the memory of the search.
constexpr std::uint32_t kMostStarts = 1 << 19;
constexpr std::uint32_t kMostFailures = 64;
// Of a longer copy, only this much is priced byte by byte.
constexpr std::uint32_t kLongCopy = 32;
// Of a copy's token, and of its distance beyond the logarithm.
constexpr Price kCopyPrice = 9 * kBitPrice;
// The bytes that a copy may give up in order to end with a word.
constexpr unsigned kMostTrimmed = 2;

// Up to and with the zero that ends `a`.
std::uint32_t common_length(const std::uint8_t* a, const std::uint8_t* b) {
  for (std::uint32_t length = 0;; length += 8) {
    const auto word = load<std::uint64_t>(reinterpret_cast<const char*>(a) + length);
    const std::uint64_t differ =
        word ^ load<std::uint64_t>(reinterpret_cast<const char*>(b) + length);
    const std::uint64_t zeros = (word - 0x0101010101010101) & ~word & 0x8080808080808080;
    if ((differ | zeros) == 0) continue;
    return length + static_cast<std::uint32_t>(
                        std::min(std::countr_zero(differ) / 8, std::countr_zero(zeros) / 8 + 1));
  }
}

std::uint32_t common_length(const std::uint8_t* at, std::string_view like) {
  std::uint32_t length = 0;
  while (length < like.size() && at[length] != 0 &&
         at[length] == static_cast<std::uint8_t>(like[length]))
    ++length;
  return length + (length == like.size() && at[length] == 0 ? 1 : 0);
}

// About what each byte costs as a token of its own: a little less than it does given only the one
// before.
class BytePrices {
 public:
  BytePrices(const std::uint8_t* text, std::size_t size, std::span<const std::string_view> likes)
      : prices_(1 << 16) {
    constexpr std::size_t kMostCounted = 60000;
    const std::size_t stride = size / kMostCounted + 1;
    std::array<std::uint32_t, 256> totals{};
    std::size_t counted = 0;
    std::size_t number = 0;
    for (const std::uint8_t* at = text; at < text + size; ++number) {
      const std::uint8_t* const end = at + std::strlen(reinterpret_cast<const char*>(at)) + 1;
      if (number % stride == 0) {
        if (!likes.empty()) at += common_length(at, likes[number]);
        for (; at < end && counted < UINT16_MAX; ++at, ++counted) {
          ++prices_[at[-1] << 8 | at[0]];
          ++totals[at[-1]];
        }
      }
      at = end;
    }
    for (unsigned last = 0; last < 256; ++last) {
      const Price of_total = log_price(4 * totals[last] + 32);
      for (std::uint16_t& price : std::span(prices_).subspan(last << 8, 256)) {
        price = static_cast<std::uint16_t>(
            price == 0 ? of_total : (of_total - log_price(4 * price)) * 13 / 16);
      }
    }
  }

  Price of(const std::uint8_t* at, std::uint32_t length) const {
    Price sum = length > kLongCopy ? (length - kLongCopy) * kBitPrice * 2 : 0;
    for (const std::uint8_t* const end = at + std::min(length, kLongCopy); at < end; ++at)
      sum += prices_[at[-1] << 8 | at[0]];
    return sum;
  }

 private:
  std::vector<std::uint16_t> prices_;
};

struct Copy {
  std::uint32_t length = 0;
  std::uint32_t distance = 0;
  Price gain = 0;
};

class TextParser {
 public:
  TextParser(std::string_view text, std::span<const std::string_view> likes, std::uint8_t mask)
      : held_('\0' + std::string(text) + std::string(kTextPadding, '\0')),
        text_(reinterpret_cast<const std::uint8_t*>(held_.data()) + 1),
        prices_(text_, text.size(), likes),
        keys_(mask),
        hash_shift_(64 - std::clamp(bit_length(text.size() / 4), 8U, 18U)),
        latest_(std::size_t{1} << (64 - hash_shift_)),
        starts_(std::make_unique_for_overwrite<Start[]>(
            std::min<std::size_t>(text.size() + 1, kMostStarts))) {
    tokens.words.reserve(text.size());
    tokens.tags.reserve(text.size());
    tokens.keys.reserve(text.size());
    std::size_t number = 0;
    for (const std::uint8_t* at = text_; at < text_ + text.size(); ++number) {
      at = parse_string(at, likes.empty() ? "" : likes[number]);
    }
  }

  TabledNumbers tokens{WordKind::symbol};
  TabledNumbers distances;

 private:
  // Where a token began.
  struct Start {
    std::uint32_t place;
    std::uint32_t rank;     // Among those after the same byte.
    std::uint32_t earlier;  // The number, from 1, of the token before it with the same hash; or 0.
  };

  std::uint32_t& latest_like(const std::uint8_t* at) {
    const auto word = load<std::uint64_t>(reinterpret_cast<const char*>(at) - 1);
    return latest_[(word << (64 - 8 * kHashedBytes)) * kGolden >> hash_shift_];
  }

  Copy best_copy(const std::uint8_t* at) {
    Copy best;
    std::uint32_t longest = 2;
    std::uint32_t next = latest_like(at);
    for (int tried = 0;
         tried < kMostCandidates && next != 0 && tokens.words.size() - next < kMostStarts;
         ++tried) {
      const Start& start = starts_[next % kMostStarts];
      next = start.earlier;
      const std::uint8_t* const source = text_ + start.place;
      if (source[longest] != at[longest] || source[-1] != at[-1]) continue;
      const std::uint32_t length = common_length(at, source);
      if (length <= longest) continue;
      longest = length;
      const std::uint32_t distance = ranks_[at[-1]] - 1 - start.rank;
      const Price gain = prices_.of(at, length) - kCopyPrice - log_price(distance + 2) +
                         (kEndsWord[at[length - 1]] ? 2 * kBitPrice : 0);
      if (gain > best.gain) best = {length, distance, gain};
      if (length >= kLongCopy * 4 || at[length - 1] == 0) break;
    }
    return best;
  }

  bool is_better_put_off(const std::uint8_t* at, const Copy& copy) {
    return copy.length > 0 && copy.length < kLongCopy && at[copy.length - 1] != 0 &&
           best_copy(at + 1).gain > copy.gain + 2 * kBitPrice;
  }

  // Returns where it ends.
  const std::uint8_t* put_token(const std::uint8_t* at, std::uint32_t length, int tag,
                                std::uint64_t word) {
    tokens.keys.push_back(keys_.of_token(at, !tokens.tags.empty() && tokens.tags.back() != kByte));
    tokens.tags.push_back(static_cast<std::int16_t>(tag));
    tokens.words.push_back(word);
    const auto number = static_cast<std::uint32_t>(tokens.words.size());
    if (number % kMostStarts == 0) report_progress();
    starts_[number % kMostStarts] = {static_cast<std::uint32_t>(at - text_), ranks_[at[-1]]++,
                                     std::exchange(latest_like(at), number)};
    return at + length;
  }

  // A count of words is cheaper to state than one of bytes, which repays leaving a few bytes out.
  const std::uint8_t* put_copy(const std::uint8_t* at, std::uint32_t length, TokenTag in_bytes,
                               TokenTag in_words) {
    if (at[length - 1] == 0) return put_token(at, length, in_words, 0);
    for (std::uint32_t kept = length; kept > 0 && kept + kMostTrimmed >= length; --kept) {
      if (kEndsWord[at[kept - 1]] == 0) continue;
      std::uint64_t words = 0;
      for (const std::uint8_t byte : std::span(at, kept)) words += kEndsWord[byte];
      return put_token(at, kept, in_words, words);
    }
    return put_token(at, length, in_bytes, length);
  }

  const std::uint8_t* parse_string(const std::uint8_t* at, std::string_view like) {
    const std::uint32_t alike = common_length(at, like);
    if (alike > 1) {
      at = alike == like.size() ? put_token(at, alike, kBytesOfLike, 0)
                                : put_copy(at, alike, kBytesOfLike, kWordsOfLike);
      if (at[-1] == 0) return at;
    }
    do {
      // Among random digits a search finds much and gains nothing, so it is made ever less often.
      const bool searches =
          failures_ < kMostFailures || failures_ % 16 == 0 || kEndsWord[at[-1]] != 0;
      Copy copy = searches ? best_copy(at) : Copy{};
      if (is_better_put_off(at, copy)) copy = {};
      failures_ = copy.gain > 4 * kBitPrice ? 0 : failures_ + 1;
      if (copy.length == 0) {
        at = put_token(at, 1, kByte, *at);
      } else {
        distances.keys.push_back(keys_.of_distance(at[-1]));
        distances.words.push_back(copy.distance);
        at = put_copy(at, copy.length, kBytesOfText, kWordsOfText);
      }
    } while (at[-1] != 0);
    return at;
  }

  std::string held_;
  const std::uint8_t* text_;
  BytePrices prices_;
  TokenKeys keys_;
  unsigned hash_shift_;
  std::vector<std::uint32_t> latest_;  // By hash, as Start::earlier.
  std::unique_ptr<Start[]> starts_;    // A ring.
  std::uint32_t failures_ = 0;         // Tokens since the last good copy.
  std::array<std::uint32_t, 256> ranks_{};
};

}  // namespace

bool write_tabled_text(std::string_view text, std::span<const std::string_view> likes,
                       std::string& out, TabledFacts& facts) {
  // A short text cannot repay a table for each pair of bytes.
  const std::uint8_t mask = text.size() < (64 << 10) ? 0xE0 : 0xFF;
  const TextParser parser(text, likes, mask);
  put_byte(out, mask);
  return write_tabled(parser.tokens, out, facts) && write_tabled(parser.distances, out, facts);
}

}  // namespace treepack
