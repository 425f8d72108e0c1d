#include "record/dictionary/code_fitting.h"

#include <algorithm>
#include <numeric>

namespace treepack::record {
namespace {

constexpr std::uint64_t kChanceBitsPerCode = 4;

// Huffman's method, on weights that rise. Merged weights rise too, so they queue behind the others.
std::vector<std::uint32_t> depths_in_tree(std::vector<std::uint64_t> weights) {
  const std::size_t leaves = weights.size();
  std::vector<std::uint32_t> above(2 * leaves - 1);
  std::size_t leaf = 0;
  std::size_t merged = leaves;
  const auto take_lightest = [&] {
    const bool is_leaf =
        leaf < leaves && (merged == weights.size() || weights[leaf] <= weights[merged]);
    const std::size_t taken = is_leaf ? leaf++ : merged++;
    above[taken] = static_cast<std::uint32_t>(weights.size());
    return weights[taken];
  };
  while (weights.size() < above.size()) {
    const std::uint64_t first = take_lightest();
    weights.push_back(first + take_lightest());
  }
  // From the root down, each node's parent gives way to its depth.
  for (std::size_t node = above.size() - 1; node-- > 0;) above[node] = above[above[node]] + 1;
  above.resize(leaves);
  return above;
}

// The lightest symbols are made heavier until no code is too long.
std::vector<std::uint8_t> fit_lengths(const std::vector<std::uint64_t>& weights) {
  std::vector<std::uint32_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t at) { return weights[at]; });
  const unsigned longest = longest_code(weights.size());
  std::uint64_t floor = std::reduce(weights.begin(), weights.end()) >> (longest + 1);
  for (;; floor += floor / 2 + 1) {
    std::vector<std::uint64_t> rising;
    rising.reserve(2 * order.size());
    for (const std::uint32_t at : order) rising.push_back(std::max(weights[at], floor));
    const std::vector<std::uint32_t> depths = depths_in_tree(std::move(rising));
    if (std::ranges::max(depths) > longest) continue;
    std::vector<std::uint8_t> lengths(weights.size());
    for (std::size_t at = 0; at < order.size(); ++at) {
      lengths[order[at]] = static_cast<std::uint8_t>(depths[at]);
    }
    return lengths;
  }
}

}  // namespace

SymbolTally::Fitted SymbolTally::fit(std::vector<std::uint64_t> weights,
                                     std::uint64_t least_count) const {
  std::vector<Pair> pairs = pairs_;
  std::ranges::sort(pairs, {},
                    [](const Pair& pair) { return std::pair(pair.context, pair.symbol); });
  std::vector<std::uint64_t> overall = weights;
  for (const Pair& pair : pairs) overall[pair.symbol] += kSightingWeight * pair.count;
  const std::vector<std::uint8_t> without_contexts = fit_lengths(overall);

  Fitted fitted;
  std::vector<std::uint64_t> base_uses(weights.size());
  for (auto first = pairs.begin(), end = first; first != pairs.end(); first = end) {
    end = std::find_if(first, pairs.end(),
                       [&](const Pair& pair) { return pair.context != first->context; });
    CodeLengths::Context context{first->context, {}, {}};
    std::vector<std::uint64_t> counts;
    std::uint64_t escapes = 0;
    std::uint64_t bits_without = 0;
    for (const Pair& pair : std::span(first, end)) {
      if (pair.count < least_count) {
        escapes += pair.count;
        continue;
      }
      context.symbols.push_back(pair.symbol);
      counts.push_back(pair.count);
      bits_without += pair.count * without_contexts[pair.symbol];
    }
    counts.push_back(escapes + 1);
    context.lengths = fit_lengths(counts);
    const std::uint64_t bits = std::inner_product(
        counts.begin(), counts.end(), context.lengths.begin(), kChanceBitsPerCode * counts.size());
    const bool pays = bits < bits_without;
    for (const Pair& pair : std::span(first, end)) {
      if (!pays || pair.count < least_count) {
        base_uses[pair.symbol] += pair.count;
      } else {
        // It may yet turn up in a context that lacks it.
        weights[pair.symbol] += kSightingWeight / 2 + pair.count;
      }
    }
    if (!pays) continue;
    fitted.bits += bits;
    fitted.lengths.contexts.push_back(std::move(context));
  }
  for (std::size_t symbol = 0; symbol < weights.size(); ++symbol) {
    weights[symbol] += kSightingWeight * base_uses[symbol];
  }
  fitted.lengths.base = fit_lengths(weights);
  fitted.bits = std::inner_product(base_uses.begin(), base_uses.end(), fitted.lengths.base.begin(),
                                   fitted.bits);
  return fitted;
}

}  // namespace treepack::record
