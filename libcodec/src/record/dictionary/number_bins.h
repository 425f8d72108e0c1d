// Format: dictionaries.md, "Symbols".
// A number as its bin, which gives its sign and its size, and low bits that are taken as random.
// A number is passed as its key: its element of an array, without padding.
#pragma once

#include <cstdint>

#include "base/bits.h"
#include "record/schema.h"

namespace treepack::record {

constexpr std::size_t key_size(Type type) {
  return type == Type::decimal ? sizeof(std::int64_t) + sizeof(std::int32_t) : element_size(type);
}

constexpr unsigned bin_width(Type type) {
  switch (type) {
    case Type::float32: return 10;
    case Type::float64: return 13;
    case Type::decimal: return 23;
    default: return 8;
  }
}

constexpr unsigned low_width(Type type, std::uint32_t bin) {
  if (type == Type::float32) return 32 - bin_width(type);
  if (type == Type::float64) return 64 - bin_width(type);
  return std::max((bin & 0x7F) / 2, 1U) - 1;
}

struct BinnedNumber {
  std::uint32_t bin;
  std::uint64_t low;
};

inline BinnedNumber split_number(Type type, const char* key) {
  const std::uint64_t word =
      type == Type::float32 ? load<std::uint32_t>(key) : load<std::uint64_t>(key);
  if (type == Type::float32 || type == Type::float64) {
    const unsigned width = low_width(type, 0);
    return {static_cast<std::uint32_t>(word >> width), word & low_mask(width)};
  }
  const std::uint64_t negative = type != Type::uint64 ? word >> 63 : 0;
  const std::uint64_t magnitude = (word ^ (0 - negative)) + negative;
  const unsigned width = bit_length(magnitude | 2) - 2;
  const std::int32_t exponent = type == Type::decimal ? load<std::int32_t>(key + 8) : 0;
  const std::uint64_t bin =
      (std::uint64_t{2} * width + (magnitude >> width)) | negative << 7 | zigzag(exponent) << 8;
  return {static_cast<std::uint32_t>(bin), magnitude & low_mask(width)};
}

// Returns false if no number of the type splits in this way.
inline bool join_number(Type type, BinnedNumber number, char* key) {
  const unsigned width = low_width(type, number.bin);
  if (type == Type::float32) {
    set_element(key, 0, static_cast<std::uint32_t>(number.bin << width | number.low));
    return true;
  }
  if (type == Type::float64) {
    set_element(key, 0, std::uint64_t{number.bin} << width | number.low);
    return true;
  }
  const std::uint64_t negative = number.bin >> 7 & 1;
  const std::uint64_t magnitude =
      std::uint64_t{(number.bin & 0x7F) - 2 * width} << width | number.low;
  const std::uint64_t word = (magnitude ^ (0 - negative)) + negative;
  set_element(key, 0, word);
  if (type == Type::uint64) return negative == 0;
  const std::int64_t exponent = unzigzag(number.bin >> 8);
  if (type == Type::decimal) set_element(key + 8, 0, static_cast<std::int32_t>(exponent));
  return word >> 63 == negative && is_valid_exponent(exponent);
}

}  // namespace treepack::record
