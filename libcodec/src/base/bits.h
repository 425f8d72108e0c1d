// Format: README.md, "Conventions".
// Bit streams. Fields are packed from the lowest bit of each byte upwards, lowest bit first, so a
// big number is simply its limbs in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "base/bytes.h"

namespace treepack {

constexpr std::uint64_t low_mask(unsigned width) {
  return width >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << width) - 1;
}

// Appends to a string. Nothing else may append to it until `finish`.
class BitWriter {
 public:
  explicit BitWriter(std::string& out) : out_(out), start_(out.size()) {}

  // Requires width <= 64 and value < 2^width.
  void put(std::uint64_t value, unsigned width) {
    pending_ |= value << filled_;
    filled_ += width;
    if (filled_ >= 64) {
      put_word(out_, pending_);
      filled_ -= 64;
      pending_ = filled_ == 0 ? 0 : value >> (width - filled_);
    }
  }

  std::uint64_t bits_written() const { return (out_.size() - start_) * 8 + filled_; }

  // Pads the last byte with zeros.
  void finish() {
    out_.append(reinterpret_cast<const char*>(&pending_), (filled_ + 7) / 8);
    pending_ = 0;
    filled_ = 0;
  }

 private:
  std::string& out_;
  std::size_t start_;
  std::uint64_t pending_ = 0;
  unsigned filled_ = 0;
};

class BitReader {
 public:
  explicit BitReader(std::string_view bytes) : bytes_(bytes) {}

  std::uint64_t bits_read() const { return position_; }
  std::uint64_t bits_left() const { return bytes_.size() * 8 - position_; }

  // Requires width <= 64.
  std::uint64_t get(unsigned width) {
    require(width <= bits_left(), "a bit field runs past the end of its section");
    const std::size_t first = position_ / 8;
    const unsigned skip = position_ % 8;
    position_ += width;
    std::uint64_t word = 0;
    if (bytes_.size() - first >= 8) [[likely]] {
      word = load<std::uint64_t>(bytes_.data() + first) >> skip;
      if (skip + width > 64) {
        word |= std::uint64_t{static_cast<std::uint8_t>(bytes_[first + 8])} << (64 - skip);
      }
    } else if (width > 0) {
      std::memcpy(&word, bytes_.data() + first, bytes_.size() - first);
      word >>= skip;
    }
    return word & low_mask(width);
  }

  // Adds a field of that width to each of `words`.
  void add_to_each(unsigned width, std::span<std::uint64_t> words) {
    std::size_t done = 0;
    // One load holds such a field, and may be made anywhere but in the last bytes.
    if (width > 0 && width <= 57 && bits_left() > 64) {
      done = std::min<std::uint64_t>(words.size(), (bits_left() - 64) / width);
      const char* const bytes = bytes_.data();
      const std::uint64_t mask = low_mask(width);
      std::uint64_t at = position_;
      for (std::uint64_t& word : words.first(done)) {
        word += load<std::uint64_t>(bytes + at / 8) >> at % 8 & mask;
        at += width;
      }
      position_ = at;
    }
    for (std::uint64_t& word : words.subspan(done)) word += get(width);
  }

  void skip(std::uint64_t width) {
    require(width <= bits_left(), "a bit field runs past the end of its section");
    position_ += width;
  }

  // Checks that only zero padding is left.
  void finish() {
    require(bits_left() < 8, "unused bytes follow the last bit field");
    require(get(static_cast<unsigned>(bits_left())) == 0, "padding bits are not zero");
  }

 private:
  std::string_view bytes_;
  std::uint64_t position_ = 0;
};

}  // namespace treepack
