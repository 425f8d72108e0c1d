// Format: navigable.md, "Arrays".
// Words in few bits, of which any one can be read alone.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "navigate/body.h"

namespace treepack {

// A base, and a field of one width for each word.
class FlatArray {
 public:
  static void write(std::span<const std::uint64_t> words, SectionWriter& out);

  FlatArray() = default;
  // Requires count < 2^32.
  FlatArray(SectionReader& in, std::uint64_t count);

  std::uint64_t operator[](std::uint64_t index) const {
    return base_ + fields_.bits(index * width_, width_);
  }

 private:
  std::uint64_t base_ = 0;
  unsigned width_ = 0;
  Region fields_;
};

// A base and a width for each 64 words, so that an outlier or a trend costs little.
class GroupedArray {
 public:
  static void write(std::span<const std::uint64_t> words, SectionWriter& out);

  GroupedArray() = default;
  GroupedArray(SectionReader& in, std::uint32_t count);

  std::uint32_t size() const { return size_; }
  std::uint64_t operator[](std::uint64_t index) const {
    require(index < size_, "a place lies outside its array");
    return group(index / kGroupSize).word(fields_, index % kGroupSize);
  }
  // Charges for the work. The memory is the caller's to charge.
  std::vector<std::uint64_t> all(Budget& budget) const;

 private:
  static constexpr std::uint64_t kGroupSize = 64;

  struct Group {
    std::uint64_t word(const Region& fields, std::uint64_t place) const {
      return base + fields.bits(64 * first_word + place * width, width);
    }

    std::uint64_t base;
    std::uint64_t first_word;
    unsigned width;
  };
  Group group(std::uint64_t number) const {
    const std::uint64_t first = starts_[number];
    const std::uint64_t width = starts_[number + 1] - first;
    require(width <= 64 && first <= fields_.size(), "a group of an array is out of range");
    return {bases_[number], first, static_cast<unsigned>(width)};
  }

  std::uint32_t size_ = 0;
  FlatArray bases_;
  FlatArray starts_;
  Region fields_;
};

// The first of [begin, end) for which `is_before` is false, if it is true only at the start.
template <class Test>
std::uint32_t first_not(std::uint32_t begin, std::uint32_t end, Test is_before) {
  while (begin < end) {
    const std::uint32_t middle = begin + (end - begin) / 2;
    if (is_before(middle)) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return begin;
}

}  // namespace treepack
