// Matches up the columns of several forests that are to share a block.
#pragma once

#include <cstdint>
#include <list>
#include <string>
#include <unordered_map>
#include <vector>

#include "forest/column.h"

namespace treepack {

// Equal for columns that differ at most in their type, and in being a label.
std::string key_without_type(const ColumnHeader& column);

class ColumnUnion {
 public:
  struct Member {
    std::string key;
    // It belongs to the member before it, and nothing may come between them.
    bool is_attached = false;
  };

  // Takes one forest's columns, and gives each the number that its key has had since it was first
  // met. A key that is repeated within a forest has a number for each repeat.
  std::vector<std::uint32_t> add(const std::vector<Member>& members);

  std::size_t size() const { return order_.size(); }
  // The numbers, in an order that agrees with each forest's own as far as they agree.
  const std::list<std::uint32_t>& order() const { return order_; }
  // Each column takes time to plan and to open, so forests that have little in common should not
  // go on being gathered.
  bool is_crowded() const { return size() > most_in_a_forest_ + kMostSpareColumns; }

 private:
  static constexpr std::size_t kMostSpareColumns = 256;

  std::list<std::uint32_t> order_;
  std::unordered_map<std::string, std::vector<std::list<std::uint32_t>::iterator>> places_;
  std::size_t most_in_a_forest_ = 0;
};

}  // namespace treepack
