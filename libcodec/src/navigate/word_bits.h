// Counting and finding bits in a word, with no instruction that a processor may lack.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "base/short_text.h"

namespace treepack {

// Byte i is the number of ones in bytes 0 to i.
constexpr std::uint64_t ones_up_to_each_byte(std::uint64_t word) {
  word -= word >> 1 & in_every_byte(0x55);
  word = (word & in_every_byte(0x33)) + (word >> 2 & in_every_byte(0x33));
  return ((word + (word >> 4)) & in_every_byte(0x0F)) * in_every_byte(1);
}

// Unlike std::popcount, this is never a call.
constexpr unsigned ones_in(std::uint64_t word) {
  return static_cast<unsigned>(ones_up_to_each_byte(word) >> 56);
}

constexpr std::uint64_t reversed_bits(std::uint64_t word) {
  word = (word >> 1 & in_every_byte(0x55)) | (word & in_every_byte(0x55)) << 1;
  word = (word >> 2 & in_every_byte(0x33)) | (word & in_every_byte(0x33)) << 2;
  word = (word >> 4 & in_every_byte(0x0F)) | (word & in_every_byte(0x0F)) << 4;
  return __builtin_bswap64(word);
}

// The place of the one that has `earlier` ones below it, which must exist.
inline unsigned place_of_one(std::uint64_t word, unsigned earlier) {
  static constexpr auto kInByte = [] {
    std::array<std::array<std::uint8_t, 8>, 256> places{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (unsigned bit = 0, found = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) places[byte][found++] = static_cast<std::uint8_t>(bit);
      }
    }
    return places;
  }();
  const std::uint64_t sums = ones_up_to_each_byte(word);
  const unsigned shift = 8 * first_marked(bytes_from(static_cast<std::uint8_t>(earlier + 1), sums));
  return shift + kInByte[word >> shift & 0xFF][earlier - (sums << 8 >> shift & 0xFF)];
}

// A word as a walk, from its lowest bit: a one is a step up and a zero a step down.
namespace bit_walk {

struct ByteWalk {
  std::uint8_t fall = 0;              // How far below its start it gets.
  std::int8_t rise = 0;               // Where it ends.
  std::array<std::uint8_t, 8> steps;  // How many take it first to 1, 2, ... below its start.
};

inline constexpr auto kOfBytes = [] {
  std::array<ByteWalk, 256> walks{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    ByteWalk& walk = walks[byte];
    for (std::uint8_t step = 1; step <= 8; ++step) {
      walk.rise = static_cast<std::int8_t>(walk.rise + ((byte >> (step - 1) & 1) != 0 ? 1 : -1));
      if (-walk.rise > walk.fall) walk.steps[walk.fall++] = step;
    }
  }
  return walks;
}();

constexpr int rise(std::uint64_t word) { return 2 * static_cast<int>(ones_in(word)) - 64; }

inline int fall(std::uint64_t word) {
  int height = 0;
  int lowest = 0;
  for (unsigned shift = 0; shift < 64; shift += 8) {
    const ByteWalk& byte = kOfBytes[word >> shift & 0xFF];
    lowest = std::min(lowest, height - byte.fall);
    height += byte.rise;
  }
  return -lowest;
}

// The steps that take it first to `depth` below its start, which must be above 0; or 0 if none do.
inline unsigned steps_to_fall(std::uint64_t word, std::int64_t depth) {
  for (unsigned shift = 0; shift < 64; shift += 8) {
    const ByteWalk& byte = kOfBytes[word >> shift & 0xFF];
    if (depth <= byte.fall) return shift + byte.steps[static_cast<std::size_t>(depth - 1)];
    depth += byte.rise;
  }
  return 0;
}

}  // namespace bit_walk
}  // namespace treepack
