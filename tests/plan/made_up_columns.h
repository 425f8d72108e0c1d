// Forests with columns of known structure, and what the planner makes of them.
#pragma once

#include <string>
#include <vector>

#include "column/column_section.h"
#include "plan/plan.h"
#include "support.h"

namespace treepack {

// The bytes that each column takes, having checked that they decode.
inline std::vector<std::size_t> coded_sizes(const ForestData& forest, const ColumnHints& hints) {
  const ShapeExtras extras;
  ForestData decoded{forest.shapes, std::vector<Column>(forest.columns.size())};
  Budget budget;
  BlockSoFar so_far(decoded, extras, budget, "");
  std::vector<std::size_t> sizes(forest.columns.size());
  for (const CodedColumn& coded : code_columns(forest, extras, hints)) {
    const Column& column = forest.columns[coded.number];
    static_cast<ColumnHeader&>(decoded.columns[coded.number]) = column;
    for (ColumnDecoder decoder(coded.section, column.size()); !decoder.is_done();) {
      decoder.take_step(so_far, coded.number, decoded.columns[coded.number]);
    }
    sizes[coded.number] = coded.section.size();
  }
  CHECK(decoded == forest);
  return sizes;
}

template <class Number>
void add_column(ForestData& forest, Type type, const std::vector<Number>& values) {
  Column& column = forest.columns.emplace_back();
  column.name = std::to_string(forest.columns.size());
  column.type = type;
  for (std::uint32_t node = 0; node < values.size(); ++node) column.append(node, values[node]);
}

// Complete binary trees of 31 nodes.
inline ForestData complete_trees(int count) {
  ForestData forest;
  for (int tree = 0; tree < count; ++tree) {
    for (std::vector<int> heights{4}; !heights.empty();) {
      const int height = heights.back();
      heights.pop_back();
      forest.shapes.child_counts.push_back(height > 0 ? 2 : 0);
      if (height > 0) heights.insert(heights.end(), 2, height - 1);
    }
    forest.shapes.end_tree();
  }
  return forest;
}

}  // namespace treepack
