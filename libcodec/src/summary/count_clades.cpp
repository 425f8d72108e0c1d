#include <algorithm>
#include <numeric>

#include "summary/clade_table.h"
#include "treepack/summary.h"

namespace treepack {
namespace {

// Gives clades their labels, in sorted order.
class CladeSpeller {
 public:
  CladeSpeller(const CladeTable& table, const Taxa& taxa, bool rooted)
      : table_(table), taxa_(taxa), rooted_(rooted), by_rank_(taxa.size()), ranks_(taxa.size()) {
    std::iota(by_rank_.begin(), by_rank_.end(), 0);
    std::ranges::sort(by_rank_, {}, [&](std::uint32_t taxon) { return taxa[taxon]; });
    for (std::uint32_t rank = 0; rank < taxa.size(); ++rank) ranks_[by_rank_[rank]] = rank;
  }

  // Valid until the next call.
  std::span<const std::string_view> labels_of(std::uint32_t clade) {
    members_.clear();
    for (std::vector<std::uint32_t> waiting{clade}; !waiting.empty();) {
      const std::uint32_t part = waiting.back();
      waiting.pop_back();
      if (part < taxa_.size()) members_.push_back(ranks_[part]);
      for (const std::uint32_t child : table_.children(part)) waiting.push_back(child);
    }
    std::ranges::sort(members_);
    labels_.clear();
    if (rooted_ || 2 * members_.size() <= taxa_.size()) {
      for (const std::uint32_t rank : members_) labels_.push_back(taxa_[by_rank_[rank]]);
      return labels_;
    }
    for (std::uint32_t rank = 0, passed = 0; rank < taxa_.size(); ++rank) {
      if (passed < members_.size() && members_[passed] == rank) {
        ++passed;
      } else {
        labels_.push_back(taxa_[by_rank_[rank]]);
      }
    }
    return labels_;
  }

 private:
  const CladeTable& table_;
  const Taxa& taxa_;
  bool rooted_;
  std::vector<std::uint32_t> by_rank_;
  std::vector<std::uint32_t> ranks_;
  std::vector<std::uint32_t> members_;
  std::vector<std::string_view> labels_;
};

}  // namespace

Result<SummaryBasis> count_clades(std::span<const SummaryInput> inputs,
                                  const std::function<bool(const Clade&)>& visit,
                                  const CladeOptions& options) noexcept {
  return guarded([&] {
    const bool is_frequency = options.min_frequency >= 0 && options.min_frequency <= 1;
    if (!is_frequency) fail(ErrorKind::misuse, "a frequency is from 0 to 1");
    if (!visit) fail(ErrorKind::misuse, "the visitor is empty");
    Budget budget = summary_budget(options);
    Sample sample(inputs, options);
    const CladeTable table(sample, {}, budget);

    std::vector<std::uint32_t> listed;
    for (std::uint32_t clade = table.taxon_count(); clade < table.size(); ++clade) {
      const bool is_rare = table.frequency(clade) < options.min_frequency * (1 - kWeightTolerance);
      if (is_rare || table[clade].leaves == table.taxon_count()) continue;
      make_room(listed, 1, budget);
      listed.push_back(clade);
    }
    std::ranges::sort(listed, {},
                      [&](std::uint32_t clade) { return std::pair(-table[clade].weight, clade); });

    CladeSpeller speller(table, sample.taxa(), sample.basis().rooted);
    for (const std::uint32_t clade : listed) {
      budget.take_work(table[clade].leaves, 16);
      const Clade found{table[clade].weight, table.frequency(clade), speller.labels_of(clade)};
      if (!call_host([&] { return visit(found); })) break;
    }
    return sample.basis();
  });
}

}  // namespace treepack
