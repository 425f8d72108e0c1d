// Format: layout.md, "Templates".

#include "layout/listing.h"

#include <algorithm>

#include "shape/topology.h"

namespace treepack {
namespace {

struct Listed {
  std::int64_t key = 0;
  Place place;
};

// Keys are nearly always consecutive numbers, which need no comparisons to be put in order.
bool place_consecutive(const std::vector<Listed>& listed, std::vector<Place>& places) {
  const auto least = static_cast<std::uint64_t>(std::ranges::min(listed, {}, &Listed::key).key);
  for (const Listed& each : listed) {
    const std::uint64_t at = static_cast<std::uint64_t>(each.key) - least;
    if (at >= places.size() || places[at].node != kNoNode) return false;
    places[at] = each.place;
  }
  return true;
}

}  // namespace

std::span<const Place> Listings::list(const Step& each, std::uint32_t tree) {
  const Column& order = forest_.columns[each.number];
  require(order.scope == Scope::node && order.type == Type::int64 && !order.list,
          "nodes are listed by a column that does not number them");
  Listing& listing = latest_[each.number];
  const bool descending = each.option != 0;
  if (!listing.is_made || listing.tree != tree || listing.descending != descending) {
    budget_.return_memory(listing.places.size() * sizeof(Place));
    listing = {true, tree, descending};
    make(order, listing);
  }
  budget_.take_work(listing.places.size(), 16 + 4 * std::uint64_t{each.body_size});
  return listing.places;
}

void Listings::make(const Column& order, Listing& listing) {
  const auto& starts = forest_.shapes.tree_starts;
  const bool whole_block = listing.tree == kNoNode;
  const auto bound = [&](std::uint32_t node) {
    return static_cast<std::size_t>(std::ranges::lower_bound(order.rows, node) -
                                    order.rows.begin());
  };
  const std::size_t first = whole_block ? 0 : bound(starts[listing.tree]);
  const std::size_t last = whole_block ? order.size() : bound(starts[listing.tree + 1]);
  if (first == last) return;
  budget_.take_memory(last - first, sizeof(Place));
  const ScopedMemory memory(budget_, last - first, sizeof(Listed) * 3 / 2);
  std::vector<Listed> listed(last - first);
  std::uint32_t tree = whole_block ? 0 : listing.tree;
  for (std::size_t at = first; at < last; ++at) {
    if (order.rows[at] >= starts[tree + 1]) tree = tree_of(forest_.shapes, order.rows[at]);
    const std::uint64_t key = listing.descending ? ~order.words[at] : order.words[at];
    listed[at - first] = {static_cast<std::int64_t>(key), {tree, order.rows[at]}};
  }
  listing.places.resize(listed.size());
  if (place_consecutive(listed, listing.places)) return;
  std::stable_sort(listed.begin(), listed.end(),
                   [](const Listed& a, const Listed& b) { return a.key < b.key; });
  std::ranges::transform(listed, listing.places.begin(), &Listed::place);
}

}  // namespace treepack
