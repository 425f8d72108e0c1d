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

bool same_columns(const ForestData& a, const ForestData& b) {
  return std::equal(a.columns.begin(), a.columns.end(), b.columns.begin(), b.columns.end(),
                    [](const ColumnHeader& x, const ColumnHeader& y) { return x == y; });
}

// A hidden column may say something of all the block's values of a name.
bool are_plain(const std::vector<Column>& columns) {
  return std::ranges::none_of(columns,
                              [](const Column& column) { return column.hidden || column.label; });
}

}  // namespace

void BlockGatherer::add(const ForestData& forest) {
  if (forest.shapes.tree_count() == 0) return;
  make_way_for(forest);
  const std::uint64_t block_size = std::min(options_.block_size, kLargestBlock);
  const std::vector<std::uint64_t> sizes = tree_sizes(forest);
  std::uint32_t first = 0;
  for (std::uint32_t tree = 0; tree < sizes.size(); ++tree) {
    bytes_ += sizes[tree];
    if (bytes_ < block_size) continue;
    append(forest, std::exchange(first, tree + 1), tree + 1);
    flush();
  }
  if (first < sizes.size()) append(forest, first, forest.shapes.tree_count());
  if (union_.is_crowded()) flush();
}

void BlockGatherer::make_way_for(const ForestData& forest) {
  if (block_.shapes.tree_count() == 0) return;
  if (forest.shapes.arity != block_.shapes.arity) return flush();
  if (same_columns(block_, forest)) return;
  if (!are_plain(block_.columns) || !are_plain(forest.columns)) return flush();
  if (options_.mix_columns) return;
  ++column_changes_;
  flush();
}

void BlockGatherer::append(const ForestData& forest, std::uint32_t first, std::uint32_t last) {
  if (block_.shapes.tree_count() == 0) block_ = empty_like(forest);
  append_trees(forest, first, last, block_,
               options_.mix_columns ? match_columns(forest) : std::vector<std::uint32_t>());
}

std::vector<std::uint32_t> BlockGatherer::match_columns(const ForestData& forest) {
  std::vector<ColumnUnion::Member> members;
  members.reserve(forest.columns.size());
  for (const Column& column : forest.columns) {
    members.push_back({key_without_type(column) + static_cast<char>(column.type)});
  }
  std::vector<std::uint32_t> numbers = union_.add(members);
  block_.columns.resize(union_.size());
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    static_cast<ColumnHeader&>(block_.columns[numbers[at]]) = forest.columns[at];
  }
  return numbers;
}

void BlockGatherer::flush() {
  if (block_.shapes.tree_count() == 0) return;
  ForestData block = std::exchange(block_, {});
  if (options_.mix_columns) {
    std::vector<Column> as_met = std::exchange(block.columns, {});
    for (const std::uint32_t number : union_.order()) {
      block.columns.push_back(std::move(as_met[number]));
    }
    union_ = {};
  }
  bytes_ = 0;
  take_block_(std::move(block));
}

}  // namespace treepack
