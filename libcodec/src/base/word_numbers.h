// Numbers words by first use. For the values of a whole column, where a FlatMap would take three
// times the memory and spend most of its time on growing.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/flat_map.h"

namespace treepack {

class WordNumbers {
 public:
  // `count` is how many words will be given, which bounds the table.
  explicit WordNumbers(std::size_t count)
      : most_slots_(std::bit_ceil(2 * count + 2)), slots_(std::min(most_slots_, kFirstSlots)) {}

  std::uint32_t number(std::uint64_t word) {
    if (2 * words_.size() >= slots_.size()) grow();
    std::uint32_t& slot = slot_of(word);
    if (slot == 0) {
      words_.push_back(word);
      slot = static_cast<std::uint32_t>(words_.size());
    }
    return slot - 1;
  }

  // By their numbers.
  const std::vector<std::uint64_t>& words() const { return words_; }

 private:
  static constexpr std::size_t kFirstSlots = std::size_t{1} << 14;
  static constexpr std::size_t kManySlots = std::size_t{1} << 20;

  // Salted as in a FlatMap.
  std::uint32_t& slot_of(std::uint64_t word) {
    for (std::size_t at = mix(mix(reinterpret_cast<std::uintptr_t>(slots_.data()), word), 0);;
         ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || words_[slot - 1] == word) return slot;
    }
  }

  void grow() {
    const std::size_t size =
        std::min(most_slots_, slots_.size() * (slots_.size() < kManySlots ? 8 : 2));
    slots_ = std::vector<std::uint32_t>();
    slots_.resize(size);
    for (std::uint32_t id = 0; id < words_.size(); ++id) slot_of(words_[id]) = id + 1;
  }

  std::size_t most_slots_;
  std::vector<std::uint32_t> slots_;  // Each a number plus 1, or 0.
  std::vector<std::uint64_t> words_;
};

}  // namespace treepack
