// The memory behind an array.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "base/budget.h"

namespace treepack {

// It starts with no defined contents, since most are written over at once.
class Buffer {
 public:
  Buffer() = default;
  Buffer(std::uint64_t count, std::size_t bytes_each, Budget& budget);

  explicit operator bool() const { return words_ != nullptr; }
  template <class Item>
  Item* as() {
    return reinterpret_cast<Item*>(words_.get());
  }
  template <class Item>
  const Item* as() const {
    return reinterpret_cast<const Item*>(words_.get());
  }

  // As Arrow's bitmaps have them: the lowest bit of the first byte is row 0.
  static Buffer of_bits(std::uint64_t count, bool value, Budget& budget);
  bool bit(std::size_t row) const { return (words_[row / 64] >> row % 64 & 1) != 0; }
  void set_bit(std::size_t row) { words_[row / 64] |= std::uint64_t{1} << row % 64; }
  void clear_bit(std::size_t row) { words_[row / 64] &= ~(std::uint64_t{1} << row % 64); }
  std::size_t count_bits(std::size_t begin, std::size_t end) const;

 private:
  std::unique_ptr<std::uint64_t[]> words_;
};

}  // namespace treepack
