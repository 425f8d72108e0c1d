// Format: layout.md, "Templates".
// The nodes that an `each` hole shows, in their order.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "base/budget.h"
#include "forest/column.h"
#include "layout/program.h"

namespace treepack {

// What a template is being shown for: a node (and its tree), a tree, or with neither the block.
struct Place {
  std::uint32_t tree = kNoNode;
  std::uint32_t node = kNoNode;
};

// Remembers the last listing by each column, since a tree's arrays share a few orders.
class Listings {
 public:
  Listings(const ForestData& forest, Budget& budget) : forest_(forest), budget_(budget) {}

  // Of one tree, or with kNoNode of the block. Valid until the next call.
  std::span<const Place> list(const Step& each, std::uint32_t tree);

 private:
  struct Listing {
    bool is_made = false;
    std::uint32_t tree = 0;
    bool descending = false;
    std::vector<Place> places;
  };

  void make(const Column& order, Listing& listing);

  const ForestData& forest_;
  Budget& budget_;
  std::map<std::uint32_t, Listing> latest_;
};

}  // namespace treepack
