#include "tabled/clustering.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "tabled/prices.h"

namespace treepack {
namespace {

constexpr std::size_t kMostShared = 16;
constexpr int kRounds = 2;
// To state a level that is not 0; and any level, with an allowance for the time to read it.
constexpr Price kUsedLevelPrice = 5 * kBitPrice;
constexpr Price kLevelPrice = kBitPrice / 2;

struct SymbolUses {
  std::uint32_t symbol = 0;
  std::uint32_t count = 0;
};

// For each key, the symbols that it has.
class KeyHistograms {
 public:
  KeyHistograms(std::span<const std::uint8_t> symbols, std::span<const std::uint32_t> keys)
      : totals_(std::ranges::max(keys) + std::size_t{1}) {
    for (const std::uint32_t key : keys) ++totals_[key];
    std::vector<std::uint32_t> ends(totals_.size());
    std::exclusive_scan(totals_.begin(), totals_.end(), ends.begin(), 0U);
    std::vector<std::uint8_t> sorted(symbols.size());
    for (std::size_t at = 0; at < symbols.size(); ++at) sorted[ends[keys[at]]++] = symbols[at];

    std::array<std::uint32_t, 256> counts{};
    std::array<std::uint8_t, 257> found{};
    starts_.push_back(0);
    for (std::size_t key = 0; key < size(); ++key) {
      std::size_t kinds = 0;
      for (const std::uint8_t symbol :
           std::span(sorted).subspan(ends[key] - totals_[key], totals_[key])) {
        found[kinds] = symbol;
        kinds += counts[symbol]++ == 0 ? 1 : 0;
      }
      for (const std::uint8_t symbol : std::span(found).first(kinds)) {
        uses_.push_back({symbol, std::exchange(counts[symbol], 0)});
      }
      starts_.push_back(uses_.size());
    }
  }

  std::size_t size() const { return totals_.size(); }
  std::uint32_t total(std::size_t key) const { return totals_[key]; }
  std::span<const SymbolUses> operator[](std::size_t key) const {
    return std::span(uses_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }

 private:
  std::vector<std::uint32_t> totals_;
  std::vector<std::size_t> starts_;
  std::vector<SymbolUses> uses_;
};

struct Cluster {
  void add(std::span<const SymbolUses> uses) {
    for (const auto [symbol, count] : uses) {
      counts[symbol] += count;
      total += count;
    }
    ++keys;
  }
  void absorb(const Cluster& other) {
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol)
      counts[symbol] += other.counts[symbol];
    total += other.total;
    keys += other.keys;
  }

  std::vector<std::uint32_t> counts;
  std::uint64_t total = 0;
  std::uint64_t keys = 0;
};

// Of the table that both would share, its symbols, and their keys' share of naming tables.
Price price_together(const Cluster& a, const Cluster& b) {
  if (a.keys + b.keys == 0) return 0;
  Price price = mass_price(a.total + b.total) - mass_price(a.keys + b.keys);
  for (std::size_t symbol = 0; symbol < a.counts.size(); ++symbol) {
    const std::uint64_t count = a.counts[symbol] + b.counts[symbol];
    price += kLevelPrice + (count == 0 ? 0 : kUsedLevelPrice - mass_price(count));
  }
  return price;
}

class Clusterer {
 public:
  Clusterer(std::span<const std::uint8_t> symbols, std::size_t alphabet,
            std::span<const std::uint32_t> keys)
      : histograms_(symbols, keys),
        none_{std::vector<std::uint32_t>(alphabet)},
        cluster_of_key_(histograms_.size()) {}

  Clustering choose() {
    start_by_means();
    for (int round = 0; round < kRounds; ++round) {
      move_keys(round > 0);
      gather();
    }
    merge_clusters();
    return result();
  }

 private:
  static constexpr std::uint8_t kAlone = kMostShared;

  // Bins are in order, so keys with a like mean are likely to be alike.
  void start_by_means() {
    std::vector<std::uint64_t> order;
    for (std::size_t key = 0; key < histograms_.size(); ++key) {
      std::uint64_t sum = 0;
      for (const auto [symbol, count] : histograms_[key]) sum += std::uint64_t{symbol} * count;
      order.push_back(sum * 256 / histograms_.total(key) << 32 | key);
    }
    std::ranges::sort(order);
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      cluster_of_key_[order[rank] & UINT32_MAX] =
          static_cast<std::uint8_t>(rank * kMostShared / order.size());
    }
    gather();
  }

  void gather() {
    clusters_.assign(kMostShared, none_);
    for (std::size_t key = 0; key < histograms_.size(); ++key) {
      if (cluster_of_key_[key] != kAlone) clusters_[cluster_of_key_[key]].add(histograms_[key]);
    }
  }

  Price price_alone(std::size_t key) const {
    Price price = mass_price(histograms_.total(key)) + 2 * kBitPrice +
                  kLevelPrice * static_cast<Price>(none_.counts.size());
    for (const SymbolUses& uses : histograms_[key])
      price += kUsedLevelPrice - mass_price(uses.count);
    return price;
  }

  // Each key goes to the cluster that would code it in the fewest bits.
  void move_keys(bool may_be_alone) {
    using Prices = std::array<float, kMostShared>;
    std::vector<Prices> symbol_prices(none_.counts.size());
    Prices key_prices{};
    for (std::size_t at = 0; at < kMostShared; ++at) {
      const Cluster& cluster = clusters_[at];
      key_prices[at] =
          cluster.keys == 0
              ? 1e30F
              : static_cast<float>(log_price(histograms_.size()) - log_price(cluster.keys));
      const Price of_total = log_price(cluster.total);
      for (std::size_t symbol = 0; symbol < symbol_prices.size(); ++symbol) {
        const std::uint32_t count = cluster.counts[symbol];
        symbol_prices[symbol][at] =
            static_cast<float>(of_total + (count == 0 ? kUsedLevelPrice : -log_price(count)));
      }
    }
    for (std::size_t key = 0; key < histograms_.size(); ++key) {
      Prices prices = key_prices;
      for (const auto [symbol, count] : histograms_[key]) {
        for (std::size_t at = 0; at < kMostShared; ++at) {
          prices[at] += symbol_prices[symbol][at] * static_cast<float>(count);
        }
      }
      const auto* const least = std::ranges::min_element(prices);
      const bool is_alone = may_be_alone && static_cast<float>(price_alone(key)) < *least;
      cluster_of_key_[key] = is_alone ? kAlone : static_cast<std::uint8_t>(least - prices.data());
    }
  }

  // Joins the pair that gains most by it, for as long as any does.
  void merge_clusters() {
    std::array<Price, kMostShared> prices{};
    std::array<std::array<Price, kMostShared>, kMostShared> gains{};
    const auto weigh = [&](std::size_t a, std::size_t b) {
      const bool both = a != b && clusters_[a].keys > 0 && clusters_[b].keys > 0;
      gains[a][b] = gains[b][a] =
          both ? prices[a] + prices[b] - price_together(clusters_[a], clusters_[b]) : 0;
    };
    for (std::size_t a = 0; a < kMostShared; ++a) {
      prices[a] = price_together(clusters_[a], none_);
      for (std::size_t b = 0; b < a; ++b) weigh(a, b);
    }
    for (;;) {
      std::size_t kept = 0;
      std::size_t gone = 0;
      for (std::size_t a = 0; a < kMostShared; ++a) {
        for (std::size_t b = 0; b < a; ++b) {
          if (gains[a][b] > gains[kept][gone]) std::tie(kept, gone) = std::pair(b, a);
        }
      }
      if (kept == gone) return;
      clusters_[kept].absorb(std::exchange(clusters_[gone], none_));
      prices[kept] = price_together(clusters_[kept], none_);
      std::ranges::replace(cluster_of_key_, static_cast<std::uint8_t>(gone),
                           static_cast<std::uint8_t>(kept));
      for (std::size_t other = 0; other < kMostShared; ++other) {
        weigh(kept, other);
        weigh(gone, other);
      }
    }
  }

  Clustering result() const {
    // The tables with the most keys get the numbers that are quickest to read.
    std::array<std::uint32_t, kMostShared> order;
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::uint32_t at) { return clusters_[at].keys; });
    std::array<std::uint32_t, kMostShared> numbers{};
    std::vector<Cluster> tables;
    for (const std::uint32_t at : order) {
      numbers[at] = static_cast<std::uint32_t>(tables.size());
      if (clusters_[at].keys > 0) tables.push_back(clusters_[at]);
    }
    Clustering chosen{.shared_tables = static_cast<std::uint32_t>(tables.size())};
    for (std::size_t key = 0; key < histograms_.size(); ++key) {
      const bool is_alone = cluster_of_key_[key] == kAlone;
      chosen.table_of_key.push_back(is_alone ? static_cast<std::uint32_t>(tables.size())
                                             : numbers[cluster_of_key_[key]]);
      if (is_alone) tables.emplace_back(none_).add(histograms_[key]);
    }

    Cluster all = none_;
    Price apart = 0;
    for (const Cluster& table : tables) {
      chosen.counts.insert(chosen.counts.end(), table.counts.begin(), table.counts.end());
      all.absorb(table);
      apart += price_together(table, none_);
    }
    // Keys take time to work out, which a fiftieth of a bit for each symbol does not repay. And
    // naming their tables takes a little more than its entropy.
    const Price least_gain = static_cast<Price>(all.total / 50 + all.keys / 2) * kBitPrice;
    if (apart + least_gain < price_together(all, none_)) return chosen;
    return {.counts = std::move(all.counts)};
  }

  KeyHistograms histograms_;
  Cluster none_;
  std::vector<std::uint8_t> cluster_of_key_;
  std::vector<Cluster> clusters_;
};

}  // namespace

Clustering choose_tables(std::span<const std::uint8_t> symbols, std::size_t alphabet,
                         std::span<const std::uint32_t> keys) {
  if (!keys.empty() && alphabet > 1) return Clusterer(symbols, alphabet, keys).choose();
  Clustering one{.counts = std::vector<std::uint32_t>(alphabet)};
  for (const std::uint8_t symbol : symbols) ++one.counts[symbol];
  return one;
}

}  // namespace treepack
