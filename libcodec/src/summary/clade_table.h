// Every clade of a sample, with how often it occurs. A clade holds only the numbers of the children
// that it was first met with, so its memory does not grow with its leaves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "base/budget.h"
#include "summary/sample.h"

namespace treepack {

// Clades are numbered as they are met, after those of single taxa, which have the taxon's number.
class CladeTable {
 public:
  struct Entry {
    double weight = 0;
    double length_sum = 0;  // These two are over the trees that give it a length, by their weights.
    double length_weight = 0;
    std::uint32_t leaves = 1;
    std::uint32_t child_count = 0;
    std::uint64_t first_child = 0;
  };

  // Goes through the sample. Borrows `budget`.
  CladeTable(Sample& sample, Sample::Pass pass, Budget& budget);

  std::uint32_t size() const { return static_cast<std::uint32_t>(entries_.size()); }
  std::uint32_t taxon_count() const { return taxon_count_; }
  const Entry& operator[](std::uint32_t clade) const { return entries_[clade]; }
  std::span<const std::uint32_t> children(std::uint32_t clade) const {
    return std::span(children_).subspan(entries_[clade].first_child, entries_[clade].child_count);
  }
  double total_weight() const { return total_weight_; }
  double frequency(std::uint32_t clade) const { return entries_[clade].weight / total_weight_; }

  // The clade of each of the tree's nodes. Valid until the next call.
  std::span<const std::uint32_t> clades_of(const SampleTree& tree);

 private:
  // The sum of those of its taxa, which are drawn afresh so that no file can make two collide.
  struct Key {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    bool operator==(const Key&) const = default;
  };

  void add_taxa(std::uint32_t count);
  void count(const SampleTree& tree);
  std::uint32_t clade_over(std::span<const std::uint32_t> parts);
  std::uint32_t& slot_for(const Key& key);
  void grow();

  Budget& budget_;
  std::uint32_t taxon_count_ = 0;
  double total_weight_ = 0;
  std::vector<Entry> entries_;
  std::vector<Key> keys_;
  std::vector<std::uint32_t> children_;
  std::vector<std::uint32_t> slots_;  // Open addressing, at most half full.
  std::vector<std::uint32_t> of_nodes_;
  std::vector<std::uint32_t> waiting_;
};

// Makes room for `more` items, and charges for it.
template <class Item>
void make_room(std::vector<Item>& items, std::size_t more, Budget& budget) {
  const std::size_t held = items.capacity();
  if (items.size() + more <= held) return;
  const std::size_t wanted = std::max(items.size() + more, held + held / 2);
  budget.take_memory(wanted, sizeof(Item));
  items.reserve(wanted);
  budget.return_memory(held * sizeof(Item));
}

// Limits only `memory`.
Budget summary_budget(const SummaryOptions& options);

}  // namespace treepack
