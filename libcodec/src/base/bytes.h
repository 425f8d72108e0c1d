// Format: README.md, "Conventions".
// Byte strings, little-endian words and varints. Bytes are held in std::string throughout.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "base/failure.h"

namespace treepack {

static_assert(std::endian::native == std::endian::little, "words are copied to and from files");

template <class Word>
Word load(const char* from) {
  Word word;
  std::memcpy(&word, from, sizeof word);
  return word;
}

template <class Word>
void put_word(std::string& out, Word word) {
  out.append(reinterpret_cast<const char*>(&word), sizeof word);
}

inline void put_byte(std::string& out, unsigned byte) { out.push_back(static_cast<char>(byte)); }

// Seven bits a byte, lowest first; the top bit says that another byte follows.
inline void put_varint(std::string& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) put_byte(out, (value & 0x7F) | 0x80);
  put_byte(out, static_cast<unsigned>(value));
}

inline void put_sized(std::string& out, std::string_view bytes) {
  put_varint(out, bytes.size());
  out.append(bytes);
}

// Maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ...
constexpr std::uint64_t zigzag(std::int64_t value) {
  return (static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63);
}
constexpr std::int64_t unzigzag(std::uint64_t value) {
  return static_cast<std::int64_t>((value >> 1) ^ (0 - (value & 1)));
}

constexpr unsigned bit_length(std::uint64_t value) {
  return static_cast<unsigned>(std::bit_width(value));
}

// Reads fields from bytes whose extent is already known, so running out is `corrupt`.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }
  void finish() const { require(done(), "unused bytes follow the last field"); }

  std::string_view take(std::uint64_t size) {
    require(size <= rest_.size(), "a field runs past the end of its section");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }
  std::string_view take_rest() { return take(rest_.size()); }
  std::string_view sized() { return take(varint()); }
  std::uint8_t byte() { return static_cast<std::uint8_t>(take(1)[0]); }

  template <class Word>
  Word word() {
    return load<Word>(take(sizeof(Word)).data());
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint64_t next = byte();
      require(shift < 63 || next <= 1, "a varint exceeds 64 bits");
      value |= (next & 0x7F) << shift;
      if (next < 0x80) {
        require(next != 0 || shift == 0, "a varint is longer than it need be");
        return value;
      }
    }
  }

  // A varint that must be less than `bound`, and fit 32 bits.
  std::uint32_t below(std::uint64_t bound, const char* broken_rule) {
    const std::uint64_t value = varint();
    require(value < bound && value <= UINT32_MAX, broken_rule);
    return static_cast<std::uint32_t>(value);
  }

 private:
  std::string_view rest_;
};

}  // namespace treepack
