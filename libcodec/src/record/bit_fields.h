// Format: records.md, "The record".
// Bit fields in a caller's buffer, in the order of base/bits.h. Nothing here allocates.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <utility>

#include "base/bits.h"

namespace treepack::record {

// A field this wide lies within one word, wherever in a byte it starts.
inline constexpr unsigned kNarrow = 56;

// Past the end of the buffer it only counts, so that the caller learns the size needed.
class Packer {
 public:
  explicit Packer(std::span<char> buffer) : buffer_(buffer) {}

  // Requires width <= 64 and value < 2^width.
  void put(std::uint64_t value, unsigned width) {
    pending_ |= value << filled_;
    filled_ += width;
    if (filled_ >= 64) {
      append(&pending_, sizeof pending_);
      filled_ -= 64;
      pending_ = filled_ == 0 ? 0 : value >> (width - filled_);
    }
  }

  template <class ValueAt>
  void put_each(std::size_t count, unsigned width, ValueAt value_at) {
    if (width <= kNarrow && size_ + count * width / 8 + 24 <= buffer_.size()) {
      return put_narrow(count, width, value_at);
    }
    // A copy can stay in registers: a store to the buffer might, for the compiler, change `*this`.
    Packer out = *this;
    for (std::size_t i = 0; i < count; ++i) out.put(value_at(i), width);
    *this = out;
  }

  // The same as fields of 64 bits, in a way that a compiler can do several at once.
  void put_words(const char* from, std::size_t count) {
    if (count == 0) return;
    put(load<std::uint64_t>(from), 64);
    const unsigned shift = filled_;
    const auto carry = [=](std::size_t at) {
      return load<std::uint64_t>(from + at) >> 1 >> (63 - shift);
    };
    const std::size_t rest = 8 * (count - 1);
    if (size_ + rest <= buffer_.size()) {
      char* to = buffer_.data() + size_;
      for (std::size_t at = 0; at < rest; at += 8) {
        const std::uint64_t word = carry(at) | load<std::uint64_t>(from + at + 8) << shift;
        std::memcpy(to + at, &word, sizeof word);
      }
    }
    size_ += rest;
    pending_ = carry(rest);
  }

  void put_unary(std::uint64_t zeros) {
    for (; zeros >= 64; zeros -= 64) put(0, 64);
    put(std::uint64_t{1} << zeros, static_cast<unsigned>(zeros) + 1);
  }

  // May write zeros a little past the bytes that it counts.
  void pad() {
    if (size_ + sizeof pending_ <= buffer_.size()) {
      std::memcpy(&buffer_[size_], &pending_, sizeof pending_);
      size_ += (std::exchange(filled_, 0) + 7) / 8;
      pending_ = 0;
    }
    for (; filled_ > 0; filled_ -= std::min(filled_, 8U), pending_ >>= 8) {
      const auto byte = static_cast<char>(pending_);
      append(&byte, 1);
    }
  }

  // Requires that no bits were put since `pad`.
  void append(const void* bytes, std::size_t size) {
    if (size > 0 && size_ + size <= buffer_.size()) std::memcpy(&buffer_[size_], bytes, size);
    size_ += size;
  }

  std::size_t size() const { return size_; }

 private:
  // Stores a word for each value, so that no jump depends on where the fields fall.
  template <class ValueAt>
  void put_narrow(std::size_t count, unsigned width, ValueAt value_at) {
    char* next = buffer_.data() + size_;
    std::uint64_t pending = pending_;
    unsigned filled = filled_;
    const auto store = [&] {
      std::memcpy(next, &pending, sizeof pending);
      next += filled / 8;
      pending >>= filled & kNarrow;
      filled %= 8;
    };
    store();
    std::size_t i = 0;
    for (; 2 * width <= kNarrow && i + 1 < count; i += 2) {
      pending |= (value_at(i) | std::uint64_t{value_at(i + 1)} << width) << filled;
      filled += 2 * width;
      store();
    }
    for (; i < count; ++i) {
      pending |= std::uint64_t{value_at(i)} << filled;
      filled += width;
      store();
    }
    size_ = static_cast<std::size_t>(next - buffer_.data());
    pending_ = pending;
    filled_ = filled;
  }

  std::span<char> buffer_;
  std::size_t size_ = 0;
  std::uint64_t pending_ = 0;
  unsigned filled_ = 0;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {
    if (bytes.size() >= 8) {
      tail_start_ = bytes.size() - 8;
      tail_ = load<std::uint64_t>(bytes.data() + tail_start_);
    } else {
      bytes.copy(reinterpret_cast<char*>(&tail_), bytes.size());
    }
  }

  std::uint64_t bits_left() const { return bytes_.size() * 8 - position_; }

  void expect(std::uint64_t bits) const {
    if (bits > bits_left()) [[unlikely]] {
      fail_at(ErrorKind::truncated, bytes_.size(), "the record ends early");
    }
  }

  void skip(std::uint64_t bits) {
    expect(bits);
    position_ += bits;
  }

  // Requires width <= 64.
  std::uint64_t get(unsigned width) {
    skip(width);
    return field_at(position_ - width, width);
  }

  // The next 32 bits, with zeros past the end.
  std::uint32_t peek() const { return static_cast<std::uint32_t>(field_at(position_, 32)); }

  // The same as fields of 64 bits, in a way that a compiler can do several at once.
  void get_words(char* to, std::size_t count) {
    if (count == 0) return;
    const char* from = bytes_.data() + position_ / 8;
    const unsigned shift = position_ % 8;
    expect(64 * count);
    for (std::size_t at = 0; at < 8 * (count - 1); at += 8) {
      const std::uint64_t word = load<std::uint64_t>(from + at) >> shift |
                                 load<std::uint64_t>(from + at + 1) << (8 - shift);
      std::memcpy(to + at, &word, sizeof word);
    }
    position_ += 64 * (count - 1);
    const std::uint64_t last = get(64);
    std::memcpy(to + 8 * (count - 1), &last, sizeof last);
  }

  // Calls take(i, value). Requires count < 2^32.
  template <class Take>
  void get_each(std::size_t count, unsigned width, Take take) {
    const Unpacker in = *this;
    skip(count * width);
    std::uint64_t position = in.position_;
    if (width <= kNarrow && position_ / 8 <= tail_start_ && bytes_.size() >= 8) {
      const std::uint64_t mask = low_mask(width);
      for (std::size_t i = 0; i < count; ++i, position += width) {
        take(i, load<std::uint64_t>(in.bytes_.data() + position / 8) >> position % 8 & mask);
      }
      return;
    }
    for (std::size_t i = 0; i < count; ++i, position += width)
      take(i, in.field_at(position, width));
  }

  std::uint64_t get_unary() {
    const std::uint64_t start = position_;
    std::uint64_t bits = 0;
    while ((bits = field_at(position_, 32)) == 0) skip(32);
    skip(static_cast<unsigned>(std::countr_zero(bits)) + 1);
    return position_ - start - 1;
  }

  void skip_padding() { require(get(bits_left() % 8) == 0, "padding bits are not zero"); }

  // Requires a byte boundary.
  const char* take_bytes(std::uint64_t size) {
    const char* start = bytes_.data() + position_ / 8;
    skip(std::min<std::uint64_t>(size, bytes_.size() + 1) * 8);
    return start;
  }

 private:
  // Bits past the end read as zeros.
  std::uint64_t field_at(std::uint64_t position, unsigned width) const {
    const std::size_t first = position / 8;
    if (first >= tail_start_) [[unlikely]] {
      const std::uint64_t shift = position - 8 * tail_start_;
      return shift < 64 ? (tail_ >> shift) & low_mask(width) : 0;
    }
    const unsigned shift = position % 8;
    std::uint64_t word = load<std::uint64_t>(bytes_.data() + first) >> shift;
    if (width > kNarrow)
      word |= std::uint64_t{load<std::uint8_t>(&bytes_[first + 8])} << 1 << (63 - shift);
    return word & low_mask(width);
  }

  std::string_view bytes_;
  std::uint64_t position_ = 0;
  std::size_t tail_start_ = 0;
  std::uint64_t tail_ = 0;  // The last eight bytes, or all of fewer.
};

}  // namespace treepack::record
