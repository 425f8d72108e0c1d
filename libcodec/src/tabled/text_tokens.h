// Format: tabled.md, "Tabled text".
// What the reader and the writer of tabled text must agree on.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace treepack {

// What a token is. The word of a copy is its length.
enum TokenTag : int { kByte, kBytesOfText, kWordsOfText, kBytesOfLike, kWordsOfLike };

constexpr bool counts_words(int tag) { return tag == kWordsOfText || tag == kWordsOfLike; }

// Anything but a letter of ASCII, a digit, or a byte from 128 up.
inline constexpr auto kEndsWord = [] {
  std::array<std::uint8_t, 256> ends{};
  for (unsigned byte = 0; byte < 128; ++byte) {
    ends[byte] = (byte | 32) - 'a' >= 26 && byte - '0' >= 10 ? 1 : 0;
  }
  return ends;
}();

// Numbers the keys of a text's tokens, and of its distances, as they first come.
class TokenKeys {
 public:
  static constexpr std::size_t kMemory = 272 * 256 * sizeof(std::uint16_t);

  explicit TokenKeys(std::uint8_t mask) : mask_(mask), of_tokens_(272 * 256) {}

  // For the token at `at`, in a text that has a zero before it.
  std::uint32_t of_token(const std::uint8_t* at, bool follows_copy) {
    const unsigned last = at[-1];
    unsigned detail = 0;
    if (last - '0' < 10) {
      digits_ = follows_copy ? count_digits_before(at) : std::min(digits_ + 1, kMostDigits);
      detail = 256 + digits_;
    } else {
      digits_ = 0;
      if (last != 0) detail = follows_copy ? 256 : at[-2] & mask_;
    }
    return number(of_tokens_[detail * 256 + last], token_keys_);
  }
  std::uint32_t of_distance(std::uint8_t last) {
    return number(of_distances_[last], distance_keys_);
  }

 private:
  static constexpr unsigned kMostDigits = 15;

  static unsigned count_digits_before(const std::uint8_t* at) {
    unsigned digits = 0;
    while (digits < kMostDigits && unsigned{*--at} - '0' < 10) ++digits;
    return digits;
  }
  // Fewer than 2^16 keys can occur. Each is held as its number plus 1.
  static std::uint32_t number(std::uint16_t& held, std::uint32_t& count) {
    if (held == 0) [[unlikely]] {
      held = static_cast<std::uint16_t>(++count);
    }
    return held - 1U;
  }

  unsigned mask_;
  unsigned digits_ = 0;
  std::uint32_t token_keys_ = 0;
  std::uint32_t distance_keys_ = 0;
  std::vector<std::uint16_t> of_tokens_;
  std::array<std::uint16_t, 256> of_distances_{};
};

}  // namespace treepack
