// Classes of bytes, and comparisons of words, that the readers share.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace treepack {

// What a Scanner gives in place of a byte once the text has ended.
inline constexpr int kEndOfText = 256;

class ByteSet {
 public:
  constexpr explicit ByteSet(std::string_view bytes) {
    for (const char byte : bytes) members_[static_cast<std::uint8_t>(byte)] = true;
  }
  // Every other byte. No set holds kEndOfText.
  constexpr ByteSet operator~() const {
    ByteSet others = *this;
    for (int byte = 0; byte < kEndOfText; ++byte) others.members_[byte] = !members_[byte];
    return others;
  }
  constexpr ByteSet operator|(const ByteSet& other) const {
    ByteSet both = *this;
    for (int byte = 0; byte < kEndOfText; ++byte) both.members_[byte] |= other.members_[byte];
    return both;
  }
  constexpr bool has(int byte) const { return members_[byte]; }
  constexpr bool has(char byte) const { return members_[static_cast<std::uint8_t>(byte)]; }
  bool has_all(std::string_view text) const {
    return std::all_of(text.begin(), text.end(), [this](char byte) { return has(byte); });
  }

 private:
  std::array<bool, kEndOfText + 1> members_{};
};

inline constexpr ByteSet kSpaces(" \t");
inline constexpr ByteSet kLineEnds("\r\n");
inline constexpr ByteSet kInLine = ~kLineEnds;
inline constexpr ByteSet kBlanks(" \t\r\n\f\v");
inline constexpr ByteSet kDigits("0123456789");
inline constexpr ByteSet kLetters("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

constexpr int to_lower(int byte) { return byte >= 'A' && byte <= 'Z' ? byte + ('a' - 'A') : byte; }

// Whether `text` is the lower-case `word`, in any letter case.
inline bool is_word(std::string_view text, std::string_view word) {
  return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                    [](char a, char b) { return to_lower(a) == b; });
}

inline bool is_any_word(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](auto word) { return is_word(text, word); });
}

inline std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

// Whether `text` is how the renderer would write `value`.
inline bool spells_integer(std::string_view text, std::int64_t value) {
  std::array<char, 20> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  return text == std::string_view(digits.data(), end);
}

// The start of `text` in quotes, for a message.
std::string quoted_excerpt(std::string_view text);

// "1 row" or "2 rows".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace treepack
