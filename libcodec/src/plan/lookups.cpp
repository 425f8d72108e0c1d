#include "plan/lookups.h"

#include "base/word_numbers.h"
#include "column/key_numbers.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

// Shorter columns are cheaper packed than described.
constexpr std::uint32_t kShortest = 16;
// So few keys that no other context could do noticeably better.
constexpr std::uint32_t kFewKeys = 8;
// The values that a hopeless search is recognised by.
constexpr std::uint32_t kTrial = 1024;

bool same_value(const Column& column, std::uint32_t a, std::uint32_t b) {
  return column.words[a] == column.words[b] && exponent_of(column, a) == exponent_of(column, b);
}

// The number of keys, if the context decides the value with fewer than `too_many`.
template <class Numbers>
std::optional<std::uint32_t> count_keys(const Column& column, Numbers& numbers,
                                        std::uint32_t too_many, bool in_haste) {
  const std::uint64_t* const words = column.words.data();
  const std::int16_t* const exponents =
      column.type == Type::decimal ? column.exponents.data() : nullptr;
  std::vector<std::uint32_t> first_uses;
  for (std::uint32_t index = 0, size = column.size(), keys = 0; index < size; ++index) {
    const std::uint32_t number = numbers.number(index);
    if (number == keys) [[unlikely]] {
      first_uses.push_back(std::uint32_t{index});
      if (++keys >= too_many) return std::nullopt;
      // Keys that seldom repeat contradict nothing, and would be followed half way down.
      if (in_haste && keys == kTrial && index < 3 * kTrial) return std::nullopt;
      continue;
    }
    const std::uint32_t first = first_uses[number];
    if (words[first] != words[index] ||
        (exponents != nullptr && exponents[first] != exponents[index])) {
      return std::nullopt;
    }
  }
  return numbers.size();
}

// Whether two early leaves that no feature could tell apart have different values.
// That is usual, and is seen without working out any feature for the whole block.
struct LeafEvidence {
  LeafEvidence(const Column& column, const Shapes& shapes) {
    if (column.scope != Scope::node) return;
    const auto& children = shapes.child_counts;
    std::uint32_t eldest = kNoValue;
    for (std::uint32_t index = 0; index + 1 < std::min(column.size(), kTrial); ++index) {
      const std::uint32_t row = column.rows[index];
      if (row == 0 || children[row] != 0 || children[row - 1] < 2) continue;
      if (eldest == kNoValue) eldest = index;
      eldest_differ |=
          !same_value(column, eldest, index) &&
          (shapes.slots.empty() || shapes.slots[row] == shapes.slots[column.rows[eldest]]);
      siblings_differ |= column.rows[index + 1] == row + 1 && children[row + 1] == 0 &&
                         !same_value(column, index, index + 1);
    }
  }

  bool siblings_differ = false;
  bool eldest_differ = false;  // First children in the same position.
};

// Whether enough values repeat for a lookup to be possible, going by the first ones. This spares
// columns of measurements from working out any feature.
bool repeats_early(const Column& column) {
  if (column.type == Type::bytes) return column.strings.size() <= column.size() / 2;
  const std::uint32_t trial = std::min(column.size(), kTrial);
  WordNumbers seen(trial);
  for (std::uint32_t index = 0; index < trial; ++index) seen.number(column.words[index]);
  return seen.words().size() <= trial / 2;
}

std::vector<Context> list_candidates(const OwnColumn& own_column,
                                     std::span<const std::uint32_t> others) {
  const Column& column = own_column.column();
  const Features& features = own_column.so_far().features();
  const LeafEvidence leaves(column, features.shapes());
  std::vector<Context> candidates;
  if (!leaves.siblings_differ && !leaves.eldest_differ) candidates.push_back({{Origin::form}});
  if (!features.extras().marks.empty()) candidates.push_back({{Origin::mark}});
  for (const std::uint32_t other : others) candidates.push_back({{column_origin(other)}});
  if (column.scope == Scope::node && !leaves.eldest_differ) {
    candidates.push_back({{Origin::form}, {Origin::position}});
  }
  if (leaves.siblings_differ) return candidates;
  if (column.scope == Scope::node) {
    candidates.push_back({{Origin::depth}});
    candidates.push_back({{Origin::tree_number}});
  }
  if (!leaves.eldest_differ && (column.type != Type::bytes || column.strings.size() <= 3)) {
    for (const Origin origin : {Origin::child_count, Origin::subtree_size, Origin::height}) {
      candidates.push_back({{origin}});
    }
    if (features.shapes().arity == kBinary) candidates.push_back({{Origin::balance}});
  }
  return candidates;
}

}  // namespace

std::optional<Context> find_lookup(OwnColumn& own_column, std::span<const std::uint32_t> others,
                                   bool in_haste) {
  const Column& column = own_column.column();
  if (column.size() < kShortest || !repeats_early(column)) return std::nullopt;
  std::vector<Context> candidates = list_candidates(own_column, others);
  std::optional<Context> best;
  std::uint32_t too_many = column.size() / 2 + 1;
  // No context has fewer keys than the column has values.
  const std::uint32_t enough = std::max(kFewKeys, column.strings.size());
  for (Context& context : candidates) {
    const auto count = [&](auto& numbers) {
      return count_keys(column, numbers, too_many, in_haste);
    };
    if (const auto keys = with_key_numbers(own_column, context, count)) {
      best = std::move(context);
      too_many = *keys;
      if (*keys <= enough) break;
    }
  }
  return best;
}

}  // namespace treepack
