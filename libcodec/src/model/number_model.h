// Format: models.md, "Numbers".
// Numbers as series of yes-or-no questions. Like the coders, each function takes the value, which
// a decoder ignores, and returns it.
#pragma once

#include <bit>
#include <cstdint>

#include "base/bits.h"
#include "model/mixer.h"

namespace treepack {

// Questions from `first` up to `first + 94`. Any value below 2^32 - 1.
template <class Coder>
std::uint32_t code_count(Coder& coder, Mixer& mixer, Question first, std::uint32_t count) {
  constexpr unsigned kLongest = 31;
  constexpr unsigned kLongestModelled = 5;
  const std::uint32_t shifted = count + 1;
  unsigned length = 0;
  while (length < kLongest && mixer.code(coder, shifted >> length > 1, first + length)) ++length;
  std::uint32_t prefix = 1;
  const unsigned modelled = length <= kLongestModelled ? length : 0;
  for (unsigned bit = modelled; bit-- > 0;) {
    const Question question = first + kLongest + (1U << length) + prefix;
    prefix = prefix * 2 + (mixer.code(coder, (shifted >> bit & 1) != 0, question) ? 1 : 0);
  }
  const unsigned raw = length - modelled;
  return (prefix << raw | static_cast<std::uint32_t>(coder.raw(shifted, raw))) - 1;
}

// Questions from `first` up to `first + 192`.
template <class Coder>
std::int64_t code_signed(Coder& coder, Mixer& mixer, Question first, std::int64_t value) {
  if (mixer.code(coder, value == 0, first)) return 0;
  const bool negative = mixer.code(coder, value < 0, first + 1);
  const auto size = static_cast<std::uint32_t>(value < 0 ? -value : value);
  const std::int64_t coded =
      code_count(coder, mixer, first + (negative ? 97 : 2), size - 1) + std::int64_t{1};
  return negative ? -coded : coded;
}

// A small number that keeps near where it began, such as an exponent.
class NearFirst {
 public:
  // The value must lie from 0 to `most`.
  template <class Coder>
  std::uint32_t code(Coder& coder, Mixer& mixer, Question first, std::uint32_t value,
                     std::uint32_t most) {
    if (first_ == kUnknown) return first_ = coder.uniform(value, most + 1);
    const std::int64_t coded =
        first_ + code_signed(coder, mixer, first, std::int64_t{value} - first_);
    require(coded >= 0 && coded <= most, "a modelled number is out of range");
    return static_cast<std::uint32_t>(coded);
  }

 private:
  static constexpr std::uint32_t kUnknown = UINT32_MAX;

  std::uint32_t first_ = kUnknown;
};

// Any word: whether it is zero, its sign, its magnitude, the bits after its leading one, and then
// the noise, raw.
class NumberModel {
 public:
  static constexpr unsigned kKinds = 4;

  // `fraction_bits` is 23 or 52 for the bits of a float, and 0 for a signed integer.
  NumberModel(unsigned first_kind, unsigned fraction_bits, bool trailing_zeros)
      : first_kind_(first_kind), fraction_bits_(fraction_bits), trailing_zeros_(trailing_zeros) {}

  template <class Coder>
  std::uint64_t code(Coder& coder, Mixer& mixer, std::uint32_t variant, std::uint64_t word) {
    const Question flags = first_question(first_kind_, variant);
    if (mixer.code(coder, word == 0, flags)) return 0;
    const unsigned sign_bit = fraction_bits_ == 23 ? 31 : 63;
    const bool negative = mixer.code(coder, (word >> sign_bit & 1) != 0, flags + 1);
    const Question magnitudes{flags.number + 2, first_kind_ + 1};
    if (fraction_bits_ == 0) {
      const std::uint64_t size = negative ? 0 - word : word;
      const unsigned width = magnitude_.code(coder, mixer, magnitudes, bit_length(size >> 1), 63);
      const std::uint64_t coded = std::uint64_t{1} << width |
                                  code_fraction(coder, mixer, variant * 64 + width, size, width);
      return negative ? 0 - coded : coded;
    }
    const auto most = static_cast<std::uint32_t>(low_mask(sign_bit - fraction_bits_));
    const std::uint32_t exponent = magnitude_.code(
        coder, mixer, magnitudes, static_cast<std::uint32_t>(word >> fraction_bits_) & most, most);
    return std::uint64_t{negative} << sign_bit | std::uint64_t{exponent} << fraction_bits_ |
           code_fraction(coder, mixer, exponent, word, fraction_bits_);
  }

 private:
  // The low `width` bits of `word`.
  template <class Coder>
  std::uint64_t code_fraction(Coder& coder, Mixer& mixer, std::uint32_t variant, std::uint64_t word,
                              unsigned width) {
    constexpr unsigned kWidestModelled = 5;
    constexpr unsigned kLeadingModelled = 2;
    word &= low_mask(width);
    unsigned left = width;
    std::uint64_t ending = 0;
    if (trailing_zeros_ && width > 0) {
      const unsigned used = word == 0 ? 0 : width - static_cast<unsigned>(std::countr_zero(word));
      left = used_.code(coder, mixer, first_question(first_kind_ + 3, variant), used, width);
      if (left-- == 0) return 0;
      ending = std::uint64_t{1} << (width - left - 1);
      word >>= width - left;
    }
    const unsigned shift = width - left;
    const Question first = first_question(first_kind_ + 2, variant);
    std::uint64_t prefix = 1;
    const unsigned modelled = left <= kWidestModelled ? left : kLeadingModelled;
    for (unsigned count = 0; count < modelled; ++count) {
      --left;
      prefix = prefix * 2 + (mixer.code(coder, (word >> left & 1) != 0,
                                        first + static_cast<std::uint32_t>(prefix))
                                 ? 1
                                 : 0);
    }
    return ((prefix & low_mask(modelled)) << left | coder.raw(word, left)) << shift | ending;
  }

  unsigned first_kind_;
  unsigned fraction_bits_;
  bool trailing_zeros_;
  NearFirst magnitude_;
  NearFirst used_;
};

}  // namespace treepack
