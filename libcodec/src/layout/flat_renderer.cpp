// Format: layout.md, "Templates".

#include "layout/flat_renderer.h"

#include <algorithm>

namespace treepack {
namespace {

const std::uint64_t* words_of(const ForestData& forest, std::uint32_t column) {
  return column == kNoColumn ? nullptr : forest.columns[column].words.data();
}

}  // namespace

FlatRenderer::FlatRenderer(const Block& block, Budget& budget)
    : forest_(block.forest),
      budget_(budget),
      program_(block.layout->templates, forest_.columns.size(), Program::Leads::joined),
      node_templates_(words_of(forest_, block.layout->node_template_column)),
      tree_templates_(words_of(forest_, block.layout->tree_template_column)),
      listings_(forest_, budget),
      out_(block.layout->text_size) {
  columns_.reserve(forest_.columns.size());
  for (const Column& column : forest_.columns) {
    columns_.emplace_back(column, forest_.row_count(column.scope), budget);
  }
}

char* FlatRenderer::put_related(const Step& step, Place place, char* at) {
  const ColumnText& column = columns_[step.number];
  const std::uint32_t index = find(column, relative(place, static_cast<Relative>(step.option)));
  if (index == kNoValue) return out_.put_padded(at, step.text);
  out_.make_room(at, 0);
  return column.put(index, out_, at);
}

char* FlatRenderer::put_list(const Step& step, Place place, char* at) {
  constexpr std::uint64_t kStepsPerItem = 4;
  const ColumnText& column = columns_[step.number];
  const std::vector<std::uint32_t>& rows = column.column().rows;
  const std::uint32_t first = find(column, place);
  for (std::size_t index = first; index < rows.size() && rows[index] == rows[first]; ++index) {
    at = out_.put_padded(at, step.text.substr(0, index == first ? 0 : step.text.size()));
    budget_.take_work(kStepsPerItem);
    at = column.put(static_cast<std::uint32_t>(index), out_, at);
  }
  return at;
}

// A table's rows may come in any order, and then a large one misses the cache at every value. A far
// row's words are asked for first, so that its string and its parent can be found once it is near.
[[gnu::always_inline]] inline void FlatRenderer::prefetch(std::span<const Place> rest) const {
  constexpr std::size_t kAhead = 8;
  constexpr std::size_t kMostColumns = 16;
  if (rest.size() <= 2 * kAhead) return;
  const std::uint32_t far = rest[2 * kAhead].node;
  const std::uint32_t near = rest[kAhead].node;
  const std::uint32_t parent = topology_ ? topology_->parents[near] : kNoNode;
  if (topology_) __builtin_prefetch(&topology_->parents[far]);

  for (const Column& column :
       std::span(forest_.columns).first(std::min(columns_.size(), kMostColumns))) {
    if (column.size() != forest_.shapes.node_count()) continue;
    __builtin_prefetch(&column.words[far]);
    if (!column.exponents.empty()) __builtin_prefetch(&column.exponents[far]);
    if (!column.spelling_ids.empty()) __builtin_prefetch(&column.spelling_ids[far]);
    if (column.type == Type::bytes) __builtin_prefetch(column.strings[column.words[near]].data());
    // The first column is usually the id, which each row also shows for its parent.
    if (parent != kNoNode && &column == forest_.columns.data()) {
      __builtin_prefetch(&column.words[parent]);
    }
  }
}

char* FlatRenderer::put_each(const Step& each, Place of, char* at) {
  constexpr std::size_t kFewestToPrefetch = std::size_t{1} << 15;
  require(of.node == kNoNode, "a node's template lists nodes");
  const std::span<const Place> listed = listings_.list(each, of.tree);
  const bool is_scattered = listed.size() >= kFewestToPrefetch;
  for (const Place& place : listed) {
    if (is_scattered) prefetch({&place, listed.data() + listed.size()});
    if (&place != listed.data()) at = out_.put_padded(at, each.text);
    std::span<const Step> steps = each.body();
    if (steps.empty()) {
      const Program::Template& own = node_template(place.node);
      require(own.is_flat, "a listed node's template has a hole that it may not");
      steps = own.steps;
    }
    at = put(steps, place, at);
  }
  return at;
}

}  // namespace treepack
