#include "file/block_gatherer.h"

#include <algorithm>
#include <utility>

#include "forest/forest_state.h"

namespace treepack {
namespace {

std::vector<std::uint64_t> tree_sizes(const ForestData& forest) {
  const auto& starts = forest.shapes.tree_starts;
  std::vector<std::uint64_t> sizes(forest.shapes.tree_count());
  for (std::uint32_t tree = 0; tree < sizes.size(); ++tree) {
    sizes[tree] = kBytesPerTree + kBytesPerNode * (starts[tree + 1] - starts[tree]);
  }
  for (const Column& column : forest.columns) {
    std::uint32_t tree = 0;
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      const std::uint32_t row = column.rows[index];
      if (column.scope == Scope::tree) {
        tree = row;
      } else if (row >= starts[tree + 1]) {
        tree = tree_of(forest.shapes, row);
      }
      sizes[tree] += column.type == Type::bytes ? column.strings[column.words[index]].size() + 1
                                                : kBytesPerValue;
    }
  }
  return sizes;
}

bool same_schema(const ForestData& a, const ForestData& b) {
  return a.shapes.arity == b.shapes.arity &&
         std::equal(a.columns.begin(), a.columns.end(), b.columns.begin(), b.columns.end(),
                    [](const ColumnHeader& x, const ColumnHeader& y) { return x == y; });
}

}  // namespace

void BlockGatherer::add(const ForestData& forest) {
  if (!same_schema(block_, forest)) {
    flush();
    block_ = empty_like(forest);
  }
  const std::uint64_t block_size = std::min(stream_.options().block_size, kLargestBlock);
  const std::vector<std::uint64_t> sizes = tree_sizes(forest);
  std::uint32_t first = 0;
  for (std::uint32_t tree = 0; tree < sizes.size(); ++tree) {
    bytes_ += sizes[tree];
    if (bytes_ < block_size) continue;
    append_trees(forest, std::exchange(first, tree + 1), tree + 1, block_);
    flush();
  }
  append_trees(forest, first, forest.shapes.tree_count(), block_);
}

void BlockGatherer::flush() {
  if (block_.shapes.tree_count() == 0) return;
  bytes_ = 0;
  stream_.write(std::exchange(block_, empty_like(block_)));
}

}  // namespace treepack
