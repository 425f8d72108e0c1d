// The rows of a block that go into a batch, and where each goes.
#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "convert/selection.h"
#include "forest/column.h"

namespace treepack {

class RowChoice {
 public:
  RowChoice(const Shapes& shapes, Scope scope, const TreeRange& trees, Budget& budget);

  Scope scope() const { return scope_; }
  const TreeRange& trees() const { return trees_; }
  std::uint32_t size() const { return size_; }
  // Every row, in order.
  bool is_whole() const { return places_.empty(); }
  // kNoValue for a row that is left out.
  std::uint32_t place_of(std::uint32_t row) const { return is_whole() ? row : places_[row]; }

 private:
  Scope scope_;
  TreeRange trees_;
  std::uint32_t size_ = 0;
  std::vector<std::uint32_t> places_;
};

}  // namespace treepack
