#include "arrow/buffer.h"

#include <algorithm>
#include <bit>

namespace treepack {

Buffer::Buffer(std::uint64_t count, std::size_t bytes_each, Budget& budget) {
  budget.take_memory(count, bytes_each);
  budget.take_work(count);
  // Never empty, since some consumers refuse a null pointer even to nothing.
  words_ = std::make_unique_for_overwrite<std::uint64_t[]>(count * bytes_each / 8 + 1);
}

Buffer Buffer::of_bits(std::uint64_t count, bool value, Budget& budget) {
  const std::uint64_t words = (count + 63) / 64;
  Buffer bits(words, sizeof(std::uint64_t), budget);
  std::fill_n(bits.words_.get(), words, value ? UINT64_MAX : 0);
  return bits;
}

std::size_t Buffer::count_bits(std::size_t begin, std::size_t end) const {
  std::size_t count = 0;
  for (; begin < end && begin % 64 != 0; ++begin) count += bit(begin) ? 1 : 0;
  for (; end - begin >= 64; begin += 64) count += std::popcount(words_[begin / 64]);
  for (; begin < end; ++begin) count += bit(begin) ? 1 : 0;
  return count;
}

}  // namespace treepack
