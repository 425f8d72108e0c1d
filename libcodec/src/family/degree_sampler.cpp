#include "family/degree_sampler.h"

#include <algorithm>
#include <vector>

namespace treepack {
namespace {

using Degrees = std::span<const std::uint32_t>;

constexpr std::uint32_t kSmallestSize = 1024;
// Fractions are in units of 2^-32.
constexpr std::uint64_t kOne = std::uint64_t{1} << 32;

bool some_sum_is(Degrees degrees, std::uint32_t total) {
  // Among any `most` degrees, some add up to a multiple of `most` and can be traded for it.
  const std::uint32_t most = degrees.back();
  const std::uint32_t window = std::min<std::uint64_t>(total, std::uint64_t{most} * most + most);
  std::vector<bool> reached(std::size_t{window} + 1);
  reached[0] = true;
  for (std::uint32_t sum = 0; sum <= window; ++sum) {
    if (!reached[sum]) continue;
    if (sum == total || (most > 0 && (total - sum) % most == 0)) return true;
    for (const std::uint32_t degree : degrees) {
      if (degree <= window - sum) reached[sum + degree] = true;
    }
  }
  return false;
}

// The t at which the mean degree is 1, which makes a tree's sum the likeliest.
std::uint64_t critical_ratio(Degrees degrees) {
  std::uint64_t ratio = 0;
  for (std::uint64_t bit = kOne / 2; bit > 0; bit /= 2) {
    std::uint64_t power = kOne;
    std::uint64_t excess = 0;
    std::uint32_t exponent = 0;
    for (const std::uint32_t degree : degrees.subspan(1)) {
      for (; exponent < degree; ++exponent) power = power * (ratio + bit) / kOne;
      excess += (degree - 1) * power;
    }
    if (excess <= kOne) ratio += bit;
  }
  return ratio;
}

// A uniform candidate survives a trial of chance t for each child, so the chances are exact.
std::uint32_t draw_degree(Degrees degrees, std::uint64_t ratio, Random& random) {
  for (;;) {
    const std::uint32_t degree = degrees[random.below(degrees.size())];
    std::uint32_t passed = 0;
    while (passed < degree && random.next() % kOne < ratio) ++passed;
    if (passed == degree) return degree;
  }
}

// The rotation that is a tree starts after the first lowest point of the walk.
void rotate_into_tree(std::span<std::uint32_t> sequence) {
  std::int64_t level = 0;
  std::int64_t lowest = 0;
  auto start = sequence.begin();
  for (auto degree = sequence.begin(); degree != sequence.end(); ++degree) {
    level += std::int64_t{*degree} - 1;
    if (level < lowest) {
      lowest = level;
      start = degree + 1;
    }
  }
  std::rotate(sequence.begin(), start, sequence.end());
}

}  // namespace

bool suits_degree_sampler(Degrees degrees, std::uint32_t nodes) {
  return nodes >= std::max<std::uint64_t>(kSmallestSize, 4ULL * degrees.back() * degrees.back());
}

bool append_tree_with_degrees(Degrees degrees, std::uint32_t nodes, Random& random, Shapes& out,
                              Budget& budget) {
  if (nodes == 0 || !some_sum_is(degrees, nodes - 1)) return false;
  const ScopedMemory room(budget, nodes, sizeof(std::uint32_t));
  std::vector<std::uint32_t> sequence(nodes, 1);
  sequence.back() = 0;
  const std::uint64_t ratio = critical_ratio(degrees);
  // With no degree above 1 the only tree is the path.
  for (std::uint64_t sum = degrees.back() > 1 ? nodes : nodes - 1; sum != nodes - 1;) {
    budget.take_work(nodes, degrees.size() + degrees.back());
    sum = 0;
    for (std::uint32_t& degree : sequence) sum += degree = draw_degree(degrees, ratio, random);
  }
  rotate_into_tree(sequence);
  out.child_counts.insert(out.child_counts.end(), sequence.begin(), sequence.end());
  out.end_tree();
  return true;
}

}  // namespace treepack
