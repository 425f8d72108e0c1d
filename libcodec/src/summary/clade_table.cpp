#include "summary/clade_table.h"

#include <bit>
#include <random>

#include "base/float_math.h"

namespace treepack {

Budget summary_budget(const SummaryOptions& options) {
  Limits limits = no_limits();
  limits.memory = options.memory;
  return Budget(limits);
}

CladeTable::CladeTable(Sample& sample, Sample::Pass pass, Budget& budget) : budget_(budget) {
  sample.for_each(pass, [&](const SampleTree& tree) {
    if (entries_.empty()) add_taxa(sample.taxa().size());
    count(tree);
  });
  if (total_weight_ == 0 || !is_finite(total_weight_)) {
    fail(ErrorKind::misuse, "the weights of the trees add up to 0, or to more than can be held");
  }
}

void CladeTable::add_taxa(std::uint32_t count) {
  taxon_count_ = count;
  make_room(entries_, count, budget_);
  make_room(keys_, count, budget_);
  make_room(of_nodes_, 2ULL * count, budget_);
  make_room(waiting_, count, budget_);
  entries_.resize(count);
  std::random_device device;
  std::seed_seq seed{device(), device(), device(), device()};
  std::mt19937_64 random(seed);
  while (keys_.size() < count) keys_.push_back({random(), random()});
  grow();
}

void CladeTable::count(const SampleTree& tree) {
  const std::span<const std::uint32_t> clades = clades_of(tree);
  total_weight_ += tree.weight;
  for (std::size_t node = 0; node < clades.size(); ++node) {
    Entry& entry = entries_[clades[node]];
    entry.weight += tree.weight;
    if (tree.lengths.empty() || is_nan(tree.lengths[node])) continue;
    entry.length_sum += tree.weight * tree.lengths[node];
    entry.length_weight += tree.weight;
  }
}

std::span<const std::uint32_t> CladeTable::clades_of(const SampleTree& tree) {
  budget_.take_work(tree.nodes.size(), 4);
  of_nodes_.clear();
  waiting_.clear();
  for (const std::int32_t node : tree.nodes) {
    auto clade = static_cast<std::uint32_t>(node);
    if (node < 0) {
      const auto child_count = static_cast<std::size_t>(-node);
      clade = clade_over(std::span(waiting_).last(child_count));
      waiting_.resize(waiting_.size() - child_count);
    }
    waiting_.push_back(clade);
    of_nodes_.push_back(clade);
  }
  return of_nodes_;
}

std::uint32_t CladeTable::clade_over(std::span<const std::uint32_t> parts) {
  Key key;
  for (const std::uint32_t part : parts) {
    key.low += keys_[part].low;
    key.high += keys_[part].high;
  }
  std::uint32_t& slot = slot_for(key);
  if (slot != kNoValue) return slot;

  Budget::check(size(), "different clades", kMaxNodes);
  Entry entry{.leaves = 0,
              .child_count = static_cast<std::uint32_t>(parts.size()),
              .first_child = children_.size()};
  for (const std::uint32_t part : parts) entry.leaves += entries_[part].leaves;
  make_room(entries_, 1, budget_);
  make_room(keys_, 1, budget_);
  make_room(children_, parts.size(), budget_);
  slot = size();
  entries_.push_back(entry);
  keys_.push_back(key);
  children_.insert(children_.end(), parts.begin(), parts.end());
  if (2ULL * size() > slots_.size()) grow();
  return size() - 1;
}

std::uint32_t& CladeTable::slot_for(const Key& key) {
  // A sum of keys is as evenly spread as each of them.
  std::size_t at = key.low & (slots_.size() - 1);
  while (slots_[at] != kNoValue && keys_[slots_[at]] != key) at = (at + 1) & (slots_.size() - 1);
  return slots_[at];
}

void CladeTable::grow() {
  const std::size_t wanted = std::bit_ceil(2 * entries_.size() + 2);
  slots_.clear();
  make_room(slots_, wanted, budget_);
  slots_.resize(wanted, kNoValue);
  for (std::uint32_t clade = taxon_count_; clade < size(); ++clade) slot_for(keys_[clade]) = clade;
}

}  // namespace treepack
