// Format: navigable.md, "Shapes".
// The searches. Reading and writing whole shapes is in parentheses_section.cpp.

#include "navigate/parentheses.h"

#include <algorithm>

#include "base/bits.h"
#include "navigate/word_bits.h"

namespace treepack {
namespace {

constexpr const char* kFalseIndex = "the index of the shapes does not match them";
constexpr std::uint64_t kNoGap = UINT64_MAX;

std::uint64_t nodes_before(std::uint64_t chunk, std::int64_t height_at_start) {
  return (chunk * Parentheses::kChunkBits + static_cast<std::uint64_t>(height_at_start)) / 2;
}

}  // namespace

// Eight words of parentheses, and a byte for how far each falls. Gaps count from its start.
class Parentheses::Chunk {
 public:
  explicit Chunk(const char* words) : words_(words) {}

  std::uint64_t word(std::uint64_t at) const { return load<std::uint64_t>(words_ + 8 * at); }

  // The bit of the opening parenthesis that has `earlier` before it.
  std::uint64_t find_opening(std::uint64_t earlier) const {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("popcnt") != 0) return find_opening_with_popcnt(earlier);
#endif
    return find_opening(earlier, ones_in);
  }

  // The first gap after `from`, which is below 512, that is `depth` lower; or kNoGap.
  std::uint64_t search_forward(std::uint64_t from, std::int64_t depth) const {
    const unsigned skip = from % 64;
    std::uint64_t at = from / 64;
    const std::uint64_t first = word(at) >> skip | ~low_mask(64 - skip);
    if (const unsigned steps = bit_walk::steps_to_fall(first, depth)) return from + steps;
    depth += bit_walk::rise(first) - static_cast<int>(skip);
    while (++at < 8) {
      const std::uint64_t bits = word(at);
      if (depth <= fall(at)) return 64 * at + steps_promised(bits, depth);
      depth += bit_walk::rise(bits);
    }
    return kNoGap;
  }

  // The last gap before `from`, which is above 0, that is `depth` lower; or kNoGap. Walking
  // backwards, an opening parenthesis is a step down.
  std::uint64_t search_backward(std::uint64_t from, std::int64_t depth) const {
    std::uint64_t at = (from - 1) / 64;
    const auto skip = static_cast<unsigned>(64 * (at + 1) - from);
    const std::uint64_t first = ~reversed_bits(word(at) << skip);
    if (const unsigned steps = bit_walk::steps_to_fall(first, depth)) return from - steps;
    depth += bit_walk::rise(first) - static_cast<int>(skip);
    while (at-- > 0) {
      const std::uint64_t bits = word(at);
      const int rise = bit_walk::rise(bits);
      if (depth <= fall(at) + rise)
        return 64 * (at + 1) - steps_promised(~reversed_bits(bits), depth);
      depth -= rise;
    }
    return kNoGap;
  }

  // How far below the gap `from` any gap up to `to` is.
  std::int64_t fall_between(std::uint64_t from, std::uint64_t to) const {
    std::int64_t height = 0;
    std::int64_t lowest = 0;
    while (from < to) {
      const auto steps = static_cast<unsigned>(std::min(64 - from % 64, to - from));
      const std::uint64_t bits = word(from / 64) >> from % 64 | ~low_mask(steps);
      lowest = std::min(lowest, height - (steps == 64 ? fall(from / 64) : bit_walk::fall(bits)));
      height += bit_walk::rise(bits) - static_cast<int>(64 - steps);
      from += steps;
    }
    return -lowest;
  }

 private:
  template <class Count>
  std::uint64_t find_opening(std::uint64_t earlier, Count count_ones) const {
    std::uint64_t at = 0;
    std::uint64_t passed = 0;
    std::uint64_t total = 0;
    // Sums in place of a search, whose branches could not be predicted.
    for (std::uint64_t each = 0; each < 8; ++each) {
      total += count_ones(word(each));
      at += total <= earlier ? 1 : 0;
      passed = total <= earlier ? total : passed;
    }
    require(earlier < total, kFalseIndex);
    const std::uint64_t found = word(at);
    // A mapped file may have changed since it was counted.
    require(earlier - passed < count_ones(found), kFalseIndex);
    return 64 * at + place_of_one(found, static_cast<unsigned>(earlier - passed));
  }

#if defined(__x86_64__)
  [[gnu::target("popcnt"), gnu::flatten]] std::uint64_t find_opening_with_popcnt(
      std::uint64_t earlier) const {
    return find_opening(earlier, [](std::uint64_t bits) {
      return static_cast<unsigned>(__builtin_popcountll(bits));
    });
  }
#endif

  int fall(std::uint64_t at) const { return static_cast<std::uint8_t>(words_[64 + at]); }

  static unsigned steps_promised(std::uint64_t bits, std::int64_t depth) {
    const unsigned steps = depth > 0 ? bit_walk::steps_to_fall(bits, depth) : 0;
    require(steps > 0, kFalseIndex);
    return steps;
  }

  const char* words_;
};

inline Parentheses::Chunk Parentheses::chunk(std::uint64_t number) const {
  return Chunk(chunks_.words(number * kChunkWords, kChunkWords));
}

bool Parentheses::opens_at(std::uint64_t bit) const {
  return bit < 2ULL * nodes_ &&
         (chunks_[bit / kChunkBits * kChunkWords + bit % kChunkBits / 64] >> bit % 64 & 1) != 0;
}

std::uint32_t Parentheses::tree_start(std::uint32_t tree) const {
  const std::uint64_t start = tree == trees_ ? nodes_ : tree_starts_[tree];
  require(start <= nodes_, "a tree starts after the last node");
  return static_cast<std::uint32_t>(start);
}

unsigned Parentheses::slot(std::uint32_t node) const {
  if (arity_ == kOrdered) return 0;
  const std::uint64_t found = slots_[node];
  require(found < arity_, "a node's position is beyond the arity");
  return static_cast<unsigned>(found);
}

// Where nodes are sparse, as among the closing parentheses of a deep tree.
std::uint64_t Parentheses::search_for_chunk(std::uint32_t node) const {
  const std::uint64_t low = samples_[node / kNodesInSample];
  const std::uint64_t high = samples_[node / kNodesInSample + 1];
  require(low <= high && high < levels_[0].size(), kFalseIndex);
  return first_not(static_cast<std::uint32_t>(low + 1), static_cast<std::uint32_t>(high + 1),
                   [&](std::uint32_t later) {
                     return nodes_before(later, height_before(later)) <= node;
                   }) -
         1;
}

Parentheses::Place Parentheses::find(std::uint32_t node) const {
  // It is nearly always in the sample's chunk or the next two, which are counted with no branch.
  constexpr std::uint64_t kNear = 3;
  std::uint64_t number = samples_[node / kNodesInSample];
  std::uint64_t passed = kNear;
  if (number < levels_[0].size() && levels_[0].size() - number > kNear) {
    const char* const entries = levels_[0].words(number, kNear + 1);
    passed = 0;
    for (std::uint64_t later = 1; later <= kNear; ++later) {
      passed +=
          nodes_before(number + later, load<std::uint32_t>(entries + 8 * later)) <= node ? 1 : 0;
    }
  }
  number = passed < kNear ? number + passed : search_for_chunk(node);
  const std::uint64_t bit =
      number * kChunkBits +
      chunk(number).find_opening(node - nodes_before(number, height_before(number)));
  require(bit >= node && bit <= 2ULL * node, kFalseIndex);
  return {node, static_cast<std::uint32_t>(2ULL * node - bit)};
}

// Up the levels until a neighbour in that direction is low enough, and then down into it.
template <int kDirection>
std::uint64_t Parentheses::next_chunk_down_to(std::uint64_t from, std::int64_t height) const {
  constexpr auto kStep = static_cast<std::uint64_t>(kDirection);
  const auto search_group = [&](std::size_t level, std::uint64_t group, std::uint64_t entry) {
    const std::uint64_t first = group * kFanOut;
    const std::uint64_t size = std::min(kFanOut, levels_[level].size() - first);
    const char* const entries = levels_[level].words(first, size);
    for (; entry - first < size; entry += kStep) {
      if (load<std::uint32_t>(entries + 8 * (entry - first) + 4) <= height) return entry;
    }
    return kNoGap;
  };
  std::size_t level = 0;
  std::uint64_t entry = kNoGap;
  for (; (entry = search_group(level, from / kFanOut, from + kStep)) == kNoGap; from /= kFanOut) {
    ++level;
    require(level < levels_.size(), kFalseIndex);
  }
  while (level-- > 0) {
    const std::uint64_t last = std::min((entry + 1) * kFanOut, levels_[level].size()) - 1;
    entry = search_group(level, entry, kDirection > 0 ? entry * kFanOut : last);
    require(entry != kNoGap, kFalseIndex);
  }
  return entry;
}

std::uint64_t Parentheses::gap_after(Gap from, std::int64_t height) const {
  std::uint64_t number = from.bit / kChunkBits;
  std::uint64_t gap = chunk(number).search_forward(from.bit % kChunkBits, from.height - height);
  if (gap == kNoGap) {
    number = next_chunk_down_to<1>(number, height);
    const std::int64_t depth = height_before(number) - height;
    if (depth > 0) gap = chunk(number).search_forward(0, depth);
  }
  require(gap != kNoGap, kFalseIndex);
  return number * kChunkBits + gap;
}

std::uint64_t Parentheses::gap_before(Gap from, std::int64_t height) const {
  require(from.bit > 0, kFalseIndex);
  std::uint64_t number = (from.bit - 1) / kChunkBits;
  std::uint64_t gap =
      chunk(number).search_backward(from.bit - number * kChunkBits, from.height - height);
  if (gap == kNoGap) {
    number = next_chunk_down_to<-1>(number, height);
    const std::int64_t depth = height_before(number + 1) - height;
    if (depth > 0) gap = chunk(number).search_backward(kChunkBits, depth);
  }
  require(gap != kNoGap, kFalseIndex);
  return number * kChunkBits + gap;
}

std::int64_t Parentheses::lowest_in_chunks(std::uint64_t first, std::uint64_t end) const {
  std::uint32_t lowest = UINT32_MAX;
  const auto take = [&](std::size_t level, std::uint64_t from, std::uint64_t to) {
    if (from == to) return;
    const char* const entries = levels_[level].words(from, to - from);
    for (std::uint64_t at = 0; at < to - from; ++at) {
      lowest = std::min(lowest, load<std::uint32_t>(entries + 8 * at + 4));
    }
  };
  // The top level has at most kFanOut entries, so it is never left.
  std::size_t level = 0;
  for (; end - first > 2 * kFanOut; ++level) {
    const std::uint64_t first_group = (first + kFanOut - 1) / kFanOut;
    take(level, first, first_group * kFanOut);
    take(level, end / kFanOut * kFanOut, end);
    first = first_group;
    end /= kFanOut;
  }
  take(level, first, end);
  return lowest;
}

std::int64_t Parentheses::lowest_between(Gap first, Gap last) const {
  const std::uint64_t low = first.bit / kChunkBits;
  const std::uint64_t high = last.bit / kChunkBits;
  if (low == high) {
    return first.height - chunk(low).fall_between(first.bit % kChunkBits, last.bit % kChunkBits);
  }
  require(high < levels_[0].size(), kFalseIndex);
  std::int64_t lowest = lowest_in_chunks(low + 1, high);
  // Far apart, the ends seldom matter.
  if (lowest_in(0, low) < lowest) {
    lowest = std::min(lowest,
                      first.height - chunk(low).fall_between(first.bit % kChunkBits, kChunkBits));
  }
  if (lowest_in(0, high) < lowest) {
    lowest =
        std::min(lowest, height_before(high) - chunk(high).fall_between(0, last.bit % kChunkBits));
  }
  return lowest;
}

Parentheses::Place Parentheses::ancestor(Place of, std::uint32_t depth) const {
  const std::uint64_t node = (gap_before({bit_of(of), of.depth}, depth) + depth) / 2;
  require(node < of.node && node >= depth, kFalseIndex);
  return {static_cast<std::uint32_t>(node), depth};
}

std::uint32_t Parentheses::subtree_end(Place of) const {
  const std::uint64_t end = (gap_after({bit_of(of) + 1, of.depth + 1LL}, of.depth) + of.depth) / 2;
  require(end > of.node && end <= nodes_, kFalseIndex);
  return static_cast<std::uint32_t>(end);
}

bool Parentheses::has_next_sibling(Place of, std::uint32_t end) const {
  return of.depth > 0 && end < nodes_ && opens_at(bit_of({end, of.depth}));
}

std::uint32_t Parentheses::previous_sibling(Place of) const {
  if (of.depth == 0 || opens_at(bit_of(of) - 1)) return kNoNode;
  const std::uint64_t node =
      (gap_before({bit_of(of) - 1, of.depth + 1LL}, of.depth) + of.depth) / 2;
  require(node < of.node, kFalseIndex);
  return static_cast<std::uint32_t>(node);
}

Parentheses::Place Parentheses::common_ancestor(Place first, Place second) const {
  require(bit_of(first) < bit_of(second), kFalseIndex);
  const std::int64_t lowest =
      lowest_between({bit_of(first) + 1, first.depth + 1LL}, {bit_of(second), second.depth});
  if (lowest > first.depth) return first;
  require(lowest > 0, kFalseIndex);
  return ancestor(first, static_cast<std::uint32_t>(lowest - 1));
}

}  // namespace treepack
