// Between a record's plain arrays and a Forest.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "treepack/record.h"

namespace treepack::record {

// Requires a value of the array's type.
void store_value(const Value& value, void* values, std::size_t row);

// Requires arrays that have been checked.
Forest to_forest(const Schema& schema, const TreeArrays& tree, Budget& budget);

// One tree of a forest as arrays, which borrow from the forest and from this object.
class ForestTree {
 public:
  ForestTree(const Schema& schema, const Forest& forest, std::size_t tree);

  const TreeArrays& arrays() const { return arrays_; }

 private:
  std::vector<std::vector<char>> values_;
  std::vector<std::vector<std::uint8_t>> present_;
  std::vector<ColumnArray> columns_;
  TreeArrays arrays_;
};

}  // namespace treepack::record
