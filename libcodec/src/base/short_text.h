// Comparing, copying and scanning text a word at a time. Most tokens and literals are a few bytes
// long, and for those a call to the C library costs more than the work.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "base/bytes.h"

namespace treepack {

inline constexpr std::size_t kShortText = 16;

constexpr std::uint64_t in_every_byte(std::uint8_t byte) { return 0x0101010101010101ULL * byte; }

// These mark bytes of a word by their top bits.
inline constexpr std::uint64_t kTopBits = in_every_byte(0x80);
// Marks each byte that is at least `least`, which must be from 1 to 128.
constexpr std::uint64_t bytes_from(std::uint8_t least, std::uint64_t word) {
  return (((word & ~kTopBits) + in_every_byte(0x80 - least)) | word) & kTopBits;
}
constexpr std::uint64_t non_digits(std::uint64_t word) {
  return bytes_from(10, word ^ in_every_byte('0'));
}
// 8 if there is none.
constexpr unsigned first_marked(std::uint64_t marks) {
  return static_cast<unsigned>(std::countr_zero(marks)) / 8;
}

// Two words that, with its size, identify a text of at most kShortText bytes.
struct TextEnds {
  explicit TextEnds(std::string_view text) {
    const char* const bytes = text.data();
    const std::size_t size = text.size();
    if (size >= 8) {
      head = load<std::uint64_t>(bytes);
      tail = load<std::uint64_t>(bytes + size - 8);
    } else if (size >= 4) {
      head = load<std::uint32_t>(bytes);
      tail = load<std::uint32_t>(bytes + size - 4);
    } else if (size > 0) {
      head = load<std::uint8_t>(bytes) | std::uint64_t{load<std::uint8_t>(bytes + size / 2)} << 8;
      tail = load<std::uint8_t>(bytes + size - 1);
    }
  }
  bool operator==(const TextEnds&) const = default;

  std::uint64_t head = 0;
  std::uint64_t tail = 0;
};

inline bool same_text(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a.size() <= kShortText ? TextEnds(a) == TextEnds(b) : a == b);
}

inline void copy_exactly(char* to, std::string_view text) {
  const std::size_t size = text.size();
  const auto copy_ends = [&](std::size_t each) {
    std::memcpy(to, text.data(), each);
    std::memcpy(to + size - each, text.data() + size - each, each);
  };
  if (size >= 8 && size <= kShortText) return copy_ends(8);
  if (size >= 4 && size < 8) return copy_ends(4);
  if (size > 0) std::memcpy(to, text.data(), size);
}

// Returns the end of the copy. Both places must have kShortText bytes to spare after the text, and
// those after the copy are spoilt. The source must end before the copy starts.
inline char* copy_padded(char* to, std::string_view text) {
  if (text.size() <= kShortText) {
    std::memmove(to, text.data(), kShortText);
  } else {
    std::memcpy(to, text.data(), text.size());
  }
  return to + text.size();
}

}  // namespace treepack
