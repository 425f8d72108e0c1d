#include "arrow/reading/one_tree.h"

#include <algorithm>
#include <unordered_map>

#include "forest/forest_state.h"

namespace treepack {
namespace {

void copy_rows(const Column& from, std::uint32_t first_row, std::uint32_t end_row, Column& to,
               Budget& budget) {
  const auto index_of = [&](std::uint32_t row) {
    return static_cast<std::uint32_t>(std::ranges::lower_bound(from.rows, row) - from.rows.begin());
  };
  const std::uint32_t end = index_of(end_row);
  std::unordered_map<const Spelling*, std::uint32_t> spelling_ids;
  for (std::uint32_t index = index_of(first_row); index < end; ++index) {
    budget.take_work(from.type == Type::bytes ? from.strings[from.words[index]].size() + 1 : 1);
    to.append(from.rows[index] - first_row, from.value(index));
    const Spelling* const spelling = from.spelling(index);
    if (spelling == nullptr) continue;
    const auto [found, is_new] = spelling_ids.try_emplace(spelling, to.spellings.size());
    if (is_new) to.spellings.push_back(*spelling);
    to.spelling_ids.push_back(found->second);
  }
}

}  // namespace

Block copy_tree(const Block& block, std::uint32_t tree, std::span<const std::uint32_t> columns,
                Budget& budget) {
  const Shapes& shapes = block.forest.shapes;
  Block copy;
  if (block.layout) copy.layout = Layout{static_cast<const TextTraits&>(*block.layout)};
  copy.forest = empty_like(block.forest);
  copy.forest.shapes.append(shapes.tree(tree));
  for (const std::uint32_t number : columns) {
    const Column& column = block.forest.columns[number];
    const bool of_nodes = column.scope == Scope::node;
    copy_rows(column, of_nodes ? shapes.tree_starts[tree] : tree,
              of_nodes ? shapes.tree_starts[tree + 1] : tree + 1, copy.forest.columns[number],
              budget);
  }
  return copy;
}

}  // namespace treepack
