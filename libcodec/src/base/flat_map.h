// A map from 64-bit keys to small numbers, for hot loops.
#pragma once

#include <cstdint>
#include <vector>

namespace treepack {

// 2^64 over the golden ratio: a product with it spreads small differences over its upper bits.
inline constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;

// Folds `key` into `hash`. Contexts are made with it, so it is part of the format.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t key) {
  const std::uint64_t product = (hash + key + 1) * kGolden;
  return product ^ product >> 32;
}

class FlatMap {
 public:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;
  // At most, counting the moment when the table grows.
  static constexpr std::uint64_t kBytesPerKey = 96;

  FlatMap() = default;
  // Where a key is kept depends on the table's address, so a copy would not find it.
  FlatMap(FlatMap&&) = default;
  FlatMap& operator=(FlatMap&&) = default;

  // A new key's value is kAbsent, and the caller must then give it another.
  std::uint32_t& operator[](std::uint64_t key) {
    if (used_ * 2 >= slots_.size()) grow();
    Slot& slot = slots_[place_of(key)];
    if (slot.value == kAbsent) {
      slot.key = key;
      ++used_;
    }
    return slot.value;
  }

  std::uint32_t find(std::uint64_t key) const {
    return slots_.empty() ? kAbsent : slots_[place_of(key)].value;
  }

  // Numbers keys from 0 as they first come.
  std::uint32_t number(std::uint64_t key) {
    std::uint32_t& value = (*this)[key];
    if (value == kAbsent) value = size() - 1;
    return value;
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(used_); }

 private:
  struct Slot {
    std::uint64_t key = 0;
    std::uint32_t value = kAbsent;
  };

  std::size_t place_of(std::uint64_t key) const {
    // A file could hold keys chosen to collide under any fixed hash. The table's address varies
    // from run to run, and where a key is kept never shows in a result.
    const std::uint64_t salt = reinterpret_cast<std::uintptr_t>(slots_.data());
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = mix(mix(salt, key), 0) & mask;
    while (slots_[at].value != kAbsent && slots_[at].key != key) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(slots_.empty() ? 16 : slots_.size() * 2);
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.value != kAbsent) slots_[place_of(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace treepack
