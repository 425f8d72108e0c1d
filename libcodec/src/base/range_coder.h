// Format: models.md, "The arithmetic decoder".
// An arithmetic coder with a 64-bit range, renormalised 32 bits at a time.
//
// The encoder and the decoder have the same methods: each takes the value (which the decoder
// ignores) and returns it. A model written once as a template therefore serves both directions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/bits.h"

namespace treepack {

inline constexpr unsigned kProbabilityBits = 16;
// The most raw bits coded in one step, which keeps rounding losses negligible.
inline constexpr unsigned kRawStepBits = 24;
// The most zero bytes that a decoder supplies after the end of a code. Without a bound, a few bytes
// of garbage would go on decoding for as long as a false size asked them to.
inline constexpr std::size_t kImpliedZeros = 8;

class RangeEncoder {
 public:
  static constexpr bool kEncodes = true;

  // Appends to `out`. Nothing else may append to it until `finish`.
  explicit RangeEncoder(std::string& out) : out_(out), start_(out.size()) {}

  // `chance` is that of a 1, from 1 to 65535 in 65536.
  bool bit(bool value, std::uint32_t chance) {
    const std::uint64_t bound = (range_ >> kProbabilityBits) * chance;
    narrow(value ? 0 : bound, value ? bound : range_ - bound);
    return value;
  }

  // One of `count` equally likely values; count >= 1.
  std::uint32_t uniform(std::uint32_t value, std::uint32_t count) {
    const std::uint64_t step = range_ / count;
    narrow(step * value, step);
    return value;
  }

  // The low `width` bits of `value`, highest first; width <= 64.
  std::uint64_t raw(std::uint64_t value, unsigned width) {
    for (unsigned left = width; left > 0;) {
      const unsigned now = std::min(left, kRawStepBits);
      left -= now;
      const std::uint64_t step = range_ >> now;
      narrow(step * ((value >> left) & low_mask(now)), step);
    }
    return value & low_mask(width);
  }

  // The bytes written so far.
  std::size_t size() const { return out_.size() - start_; }

  // Ends on the number in range with the most trailing zeros, which the decoder supplies itself.
  void finish() {
    const std::uint64_t spare = low_mask(bit_length(range_) - 1);
    add((0 - low_) & spare);
    emit_top();
    // The decoder is always one word ahead.
    for (std::size_t implied = 4; implied < kImpliedZeros && out_.back() == 0; ++implied) {
      out_.pop_back();
    }
  }

 private:
  void narrow(std::uint64_t offset, std::uint64_t width) {
    add(offset);
    range_ = width;
    if (range_ >> 32 == 0) {
      emit_top();
      range_ <<= 32;
    }
  }
  void add(std::uint64_t offset) {
    if (__builtin_add_overflow(low_, offset, &low_)) {
      for (std::size_t at = out_.size(); at-- > start_;) {
        out_[at] = static_cast<char>(out_[at] + 1);
        if (out_[at] != 0) break;
      }
    }
  }
  void emit_top() {
    put_word(out_, __builtin_bswap32(static_cast<std::uint32_t>(low_ >> 32)));
    low_ <<= 32;
  }

  std::string& out_;
  std::size_t start_;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = ~std::uint64_t{0};
};

// A byte can hold some 360,000 likely bits, so the caller must still bound how much it decodes.
class RangeDecoder {
 public:
  static constexpr bool kEncodes = false;

  explicit RangeDecoder(std::string_view bytes) : rest_(bytes) {
    code_ = next_word() << 32;
    code_ |= next_word();
    require(code_ < range_, "an arithmetic code is out of range");
  }

  bool bit(bool /*unknown*/, std::uint32_t chance) {
    const std::uint64_t bound = (range_ >> kProbabilityBits) * chance;
    const bool value = code_ < bound;
    narrow(value ? 0 : bound, value ? bound : range_ - bound);
    return value;
  }

  std::uint32_t uniform(std::uint32_t /*unknown*/, std::uint32_t count) {
    return static_cast<std::uint32_t>(pick(range_ / count, count));
  }

  std::uint64_t raw(std::uint64_t /*unknown*/, unsigned width) {
    std::uint64_t value = 0;
    for (unsigned left = width; left > 0;) {
      const unsigned now = std::min(left, kRawStepBits);
      left -= now;
      value = value << now | pick(range_ >> now, std::uint64_t{1} << now);
    }
    return value;
  }

  // Whether every later bit will be a 1.
  bool is_spent() const { return code_ == 0 && rest_.empty(); }

  void finish() const { require(rest_.empty(), "unused bytes follow an arithmetic code"); }

 private:
  std::uint64_t pick(std::uint64_t step, std::uint64_t count) {
    const std::uint64_t value = code_ / step;
    require(value < count, "an arithmetic code is out of range");
    narrow(step * value, step);
    return value;
  }
  void narrow(std::uint64_t offset, std::uint64_t width) {
    code_ -= offset;
    range_ = width;
    if (range_ >> 32 == 0) {
      code_ = code_ << 32 | next_word();
      range_ <<= 32;
    }
  }
  std::uint64_t next_word() {
    std::uint32_t word = 0;
    if (rest_.size() >= 4) [[likely]] {
      word = load<std::uint32_t>(&rest_[0]);
      rest_.remove_prefix(4);
    } else {
      implied_zeros_ += 4 - rest_.size();
      require(implied_zeros_ <= kImpliedZeros, "an arithmetic code ends before its data does");
      rest_.copy(reinterpret_cast<char*>(&word), rest_.size());
      rest_ = {};
    }
    return __builtin_bswap32(word);
  }

  std::string_view rest_;
  std::size_t implied_zeros_ = 0;
  std::uint64_t code_ = 0;
  std::uint64_t range_ = ~std::uint64_t{0};
};

}  // namespace treepack
