// What a view says of several nodes. A program cannot make an Array, so this stands in for one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "treepack/array.h"
#include "treepack/tree_view.h"

namespace treepack::python {

// The methods are those of Array. A null is -1, as it is in `parent`.
class Answers {
 public:
  // `type` is int32, or boolean for cells that are 0 and 1.
  explicit Answers(std::vector<std::int32_t> cells, CellType type = CellType::int32)
      : owner_(std::make_shared<const std::vector<std::int32_t>>(std::move(cells))),
        cells_(*owner_),
        type_(type) {}

  CellType type() const { return type_; }
  std::size_t size() const { return cells_.size(); }
  std::size_t null_count() const { return std::ranges::count(cells_, TreeView::kNone); }
  bool is_null(std::size_t row) const { return cells_[row] == TreeView::kNone; }
  std::span<const std::int32_t> cells() const { return cells_; }

  Answers slice(std::size_t begin, std::size_t end) const {
    Answers part = *this;
    end = std::min(end, size());
    part.cells_ = cells_.first(end).subspan(std::min(begin, end));
    return part;
  }

 private:
  std::shared_ptr<const std::vector<std::int32_t>> owner_;
  std::span<const std::int32_t> cells_;
  CellType type_;
};

}  // namespace treepack::python
