#include "summary/pruning.h"

#include <algorithm>
#include <utility>

#include "spelling/number_text.h"
#include "spelling/value_text.h"
#include "summary/decimal_sum.h"

namespace treepack {
namespace {

constexpr const char* kLength = "length";

// The leaves and all of their ancestors, in preorder. So a node with one child is just before it.
struct Skeleton {
  std::vector<std::uint32_t> nodes;
  std::vector<std::uint32_t> child_counts;
};

Skeleton skeleton_of(const TreeViewState& tree, std::span<const std::uint32_t> leaves,
                     Budget& budget) {
  const Parentheses& shapes = tree.block->shapes();
  Skeleton skeleton;
  std::vector<std::size_t> last_at_depth;
  std::vector<std::uint32_t> climbed;
  for (const std::uint32_t leaf : leaves) {
    // An ancestor that is not after the previous leaf is an ancestor of that one too.
    Parentheses::Place place = shapes.find(leaf);
    std::uint32_t depth = 0;
    for (climbed.clear(); skeleton.nodes.empty() || place.node > skeleton.nodes.back();) {
      budget.take_memory(2, 3 * sizeof(std::uint32_t) + sizeof(std::size_t));
      budget.take_work(32);
      climbed.push_back(place.node);
      depth = place.depth;
      if (depth == 0) break;
      place = shapes.ancestor(place, depth - 1);
    }
    require(depth <= last_at_depth.size() && (depth == 0) == skeleton.nodes.empty(),
            "the index of the shapes does not match them");
    last_at_depth.resize(depth);
    for (auto node = climbed.rbegin(); node != climbed.rend(); ++node) {
      if (!last_at_depth.empty()) ++skeleton.child_counts[last_at_depth.back()];
      last_at_depth.push_back(skeleton.nodes.size());
      skeleton.nodes.push_back(*node);
      skeleton.child_counts.push_back(0);
    }
  }
  return skeleton;
}

void clear_values(Column& column) {
  column.rows.clear();
  column.words.clear();
  column.exponents.clear();
  column.strings = {};
  column.spellings.clear();
  column.spelling_ids.clear();
}

// Gives each node of a pruned tree the lengths of the nodes that it stands for.
class LengthMerger {
 public:
  LengthMerger(const ViewBlock& block, ForestData& pruned, Budget& budget)
      : block_(block), pruned_(pruned), budget_(budget) {
    for (const std::uint32_t number : block.scalar_columns(kLength)) {
      clear_values(pruned.columns[number]);
      parts_.emplace_back(number, pruned.columns[number]);
    }
    sums_.name = kLength;
    sums_.type = Type::float64;
  }

  // Rows must rise.
  void merge(std::span<const std::uint32_t> nodes, std::uint32_t row) {
    std::size_t count = 0;
    for (auto& [number, part] : parts_) {
      clear_values(part);
      for (const std::uint32_t node : nodes)
        block_.copy_rows(number, node, node + 1, 0, part, budget_);
      count += part.size();
    }
    if (count > 1) return append_sum(row);
    // A length that stands alone keeps its spelling.
    for (const auto& [number, part] : parts_) {
      pruned_.columns[number].append_rows(part, 0, 1, row, budget_);
    }
  }

  void finish() {
    if (sums_.size() > 0) pruned_.columns.push_back(std::move(sums_));
  }

 private:
  void append_sum(std::uint32_t row) {
    DecimalSum sum;
    std::string text;
    for (const auto& [number, part] : parts_) {
      for (std::uint32_t index = 0; index < part.size(); ++index) {
        text.clear();
        (part.type == Type::bytes ? put_spelled : put_plain_number)(part, index, text);
        if (!sum.add(text, budget_)) {
          fail(ErrorKind::misuse, "the length '" + text + "' is not a number that can be added");
        }
      }
    }
    text = sum.text();
    const std::optional<NumberText> number = scan_number(text, '.');
    if (!number) fail(ErrorKind::misuse, "a sum of lengths has too many digits");
    budget_.take_memory(Column::kBytesPerValue, 2);
    sums_.rows.push_back(row);
    sums_.words.push_back(nearest_float(text, *number, Type::float64));
    sums_.append_spelling({.verbatim = true, .text = text}, budget_);
  }

  const ViewBlock& block_;
  ForestData& pruned_;
  Budget& budget_;
  std::vector<std::pair<std::uint32_t, Column>> parts_;  // Each column of lengths, by its number.
  Column sums_;
};

}  // namespace

Block pruned_tree(const TreeViewState& tree, std::span<const std::uint32_t> leaves,
                  Budget& budget) {
  const Skeleton skeleton = skeleton_of(tree, leaves, budget);
  const Parentheses& stored = tree.block->shapes();
  Shapes shapes{stored.arity()};
  std::vector<RowRun> kept;
  std::vector<std::span<const std::uint32_t>> chains;
  for (std::size_t top = 0, at = 0; at < skeleton.nodes.size(); ++at) {
    if (skeleton.child_counts[at] == 1) continue;
    budget.take_memory(
        2, sizeof(RowRun) + sizeof(std::span<const std::uint32_t>) + sizeof(std::uint32_t) + 1);
    shapes.child_counts.push_back(skeleton.child_counts[at]);
    if (shapes.arity != kOrdered) {
      shapes.slots.push_back(
          static_cast<std::uint8_t>(top == 0 ? 0 : stored.slot(skeleton.nodes[top])));
    }
    const std::uint32_t node = skeleton.nodes[at];
    if (kept.empty() || kept.back().end != node) kept.push_back({node, node});
    ++kept.back().end;
    chains.push_back(std::span(skeleton.nodes).subspan(top, at + 1 - top));
    top = at + 1;
  }
  shapes.end_tree();

  Block pruned = tree.copy_nodes(std::move(shapes), kept, budget);
  LengthMerger lengths(*tree.block, pruned.forest, budget);
  for (std::uint32_t row = 0; row < chains.size(); ++row) lengths.merge(chains[row], row);
  lengths.finish();
  return pruned;
}

}  // namespace treepack
