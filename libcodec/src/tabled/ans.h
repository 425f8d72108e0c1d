// Format: tabled.md, "Tables" and "The ANS code".
// Symbols coded by asymmetric numeral systems, with 32-bit states that are refilled 16 bits at a
// time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bits.h"

namespace treepack {

inline constexpr unsigned kAnsSymbols = 256;
inline constexpr unsigned kLeastAnsBits = 8;
inline constexpr unsigned kMostAnsBits = 12;
inline constexpr unsigned kAnsLanes = 16;
inline constexpr std::uint32_t kLeastAnsState = 1 << 16;

// A symbol's slots in a table of 2^bits.
struct AnsShare {
  std::uint16_t start = 0;
  std::uint16_t size = 0;
  std::uint32_t bits = 0;
};

// Gives each symbol slots by the square of its level. Fails with `corrupt` if all are 0.
void share_slots(std::span<const std::uint16_t> levels, unsigned most_bits,
                 std::span<AnsShare> shares);

// Takes symbols from the last to the first.
class AnsEncoder {
 public:
  // `lanes` is 1 or kAnsLanes.
  AnsEncoder(std::size_t count, unsigned lanes);

  void put_before(AnsShare share) {
    std::uint32_t& held = states_[--left_ & (lanes_ - 1)];
    const unsigned spills = held >> (32 - share.bits) >= share.size ? 1 : 0;
    words_[first_ - 1] = static_cast<std::uint16_t>(held);
    first_ -= spills;
    const std::uint32_t state = held >> 16 * spills;
    held = (state / share.size << share.bits) + state % share.size + share.start;
  }
  std::string finish() const;

 private:
  std::size_t left_;
  std::size_t lanes_;
  std::array<std::uint32_t, kAnsLanes> states_;
  std::vector<std::uint16_t> words_;
  std::size_t first_;
};

// From the top: its symbol's share less 1 (12 bits), its place in that share (12), and the symbol.
using AnsSlot = std::uint32_t;

// Appends the table's 2^bits slots.
void add_slots(std::span<const AnsShare> shares, std::vector<AnsSlot>& slots);

class AnsDecoder {
 public:
  AnsDecoder() = default;
  // Borrows `code`.
  AnsDecoder(std::string_view code, unsigned lanes);

  std::uint8_t next(const AnsSlot* slots, unsigned bits, unsigned lane = 0) {
    const std::uint32_t held = states_[lane];
    const AnsSlot slot = slots[held & ((1U << bits) - 1)];
    const std::uint32_t state = ((slot >> 20) + 1) * (held >> bits) + (slot >> 8 & 0xFFF);
    // A code that has run out gives its last word again, and `finish` refuses it.
    const std::uint32_t word = load<std::uint16_t>(code_.data() + std::min(at_, code_.size() - 2));
    const std::uint32_t is_low = state < kLeastAnsState ? 1 : 0;
    states_[lane] = state << 16 * is_low | (word & (0 - is_low));
    at_ += 2 * is_low;
    return static_cast<std::uint8_t>(slot);
  }

  // From kAnsLanes lanes in turn, starting with the first. `may_use_vectors` changes no result.
  void next_interleaved(const AnsSlot* slots, unsigned bits, std::span<std::uint8_t> symbols,
                        bool may_use_vectors = true);

  void finish() const;

 private:
  // Returns how many it decoded: whole rounds of the lanes, for as long as enough code is left.
  std::size_t next_with_vectors(const AnsSlot* slots, unsigned bits,
                                std::span<std::uint8_t> symbols);

  std::string_view code_;
  std::size_t at_ = 0;
  std::array<std::uint32_t, kAnsLanes> states_{};
};

}  // namespace treepack
