#include "block/clade_shapes.h"

#include <algorithm>

#include "base/flat_map.h"
#include "model/clade_model.h"

namespace treepack {
namespace {

// More than a model of values takes, since clades are looked up and compared between the questions.
constexpr double kTimePerCladeQuestion = 3 * kTimePerQuestion;

// A column of strings with a value at each leaf and nowhere else, whose values recur.
std::uint32_t find_leaf_labels(const ForestData& forest) {
  const auto& counts = forest.shapes.child_counts;
  const auto leaves = static_cast<std::uint32_t>(std::count(counts.begin(), counts.end(), 0));
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    const Column& column = forest.columns[number];
    if (column.type == Type::bytes && column.scope == Scope::node && !column.list &&
        column.size() == leaves && column.strings.size() <= leaves / 2 &&
        std::all_of(column.rows.begin(), column.rows.end(),
                    [&](std::uint32_t row) { return counts[row] == 0; })) {
      return number;
    }
  }
  return kNoColumn;
}

// Of the pairs of sibling leaves in a few trees, the share that the tree before has too.
double share_of_recurring_pairs(const Shapes& shapes, const Column& labels) {
  constexpr std::uint32_t kTreesTried = 8;
  std::uint32_t pairs = 0;
  std::uint32_t recurring = 0;
  for (std::uint32_t later = 1; later < shapes.tree_count();
       later += shapes.tree_count() / kTreesTried + 1) {
    FlatMap seen;
    const auto first = std::ranges::lower_bound(labels.rows, shapes.tree_starts[later - 1]);
    for (auto at = static_cast<std::size_t>(first - labels.rows.begin());
         at + 1 < labels.size() && labels.rows[at] < shapes.tree_starts[later + 1]; ++at) {
      const std::uint32_t node = labels.rows[at];
      if (labels.rows[at + 1] != node + 1) continue;
      const auto [least, most] = std::minmax(labels.words[at], labels.words[at + 1]);
      const std::uint32_t known = seen.size();
      recurring += seen.number(most << 32 | least) < known ? 1 : 0;
      pairs += node >= shapes.tree_starts[later] ? 1 : 0;
    }
  }
  return static_cast<double>(recurring) / std::max(pairs, 1U);
}

// `least_share` is of recurring pairs of leaves, below which the model is not even tried.
std::optional<CladeShapes> try_clades(const ForestData& forest, double least_share,
                                      double bits_per_question) {
  const std::uint32_t number = find_leaf_labels(forest);
  if (number == kNoColumn) return std::nullopt;
  const Column& column = forest.columns[number];
  if (share_of_recurring_pairs(forest.shapes, column) < least_share) return std::nullopt;
  std::vector<std::uint32_t> labels(column.words.begin(), column.words.end());
  std::optional<CladeCode> code = encode_clade_model(forest.shapes, labels, bits_per_question);
  if (!code) return std::nullopt;
  return CladeShapes{{ShapeForm::clades,
                      std::move(code->bytes),
                      {{}, std::move(code->clades), std::move(labels)},
                      number},
                     kTimePerCladeQuestion * static_cast<double>(code->questions)};
}

}  // namespace

std::optional<CladeShapes> as_clades(const ForestData& forest, const Tradeoff& tradeoff) {
  const double bits_per_question = 8 * tradeoff.bytes_for(kTimePerCladeQuestion);
  return try_clades(forest, bits_per_question > 0 ? 0.05 : 0, bits_per_question);
}

std::optional<CodedShapes> as_quick_clades(const ForestData& forest) {
  constexpr std::uint32_t kFewestTrees = 32;
  constexpr std::uint32_t kLeastMeanNodes = 128;
  const Shapes& shapes = forest.shapes;
  if (shapes.tree_count() < kFewestTrees ||
      shapes.node_count() / shapes.tree_count() < kLeastMeanNodes)
    return std::nullopt;
  std::optional<CladeShapes> clades = try_clades(forest, 0.9, 3);
  if (!clades || clades->coded.section.size() * 8 > shapes.node_count() / 2) return std::nullopt;
  return std::move(clades->coded);
}

}  // namespace treepack
