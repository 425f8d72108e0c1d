// Format: families.md, "Full trees".

#include "family/section/full_section.h"

#include <algorithm>
#include <optional>

#include "base/bits.h"
#include "family/skeleton.h"

namespace treepack {
namespace {

enum Parities : unsigned { kAllOdd, kAllEven, kMixed };

}  // namespace

ShapeSectionStats write_full_trees(const Shapes& shapes, ShapeCoding coding, Order order,
                                   unsigned& mode, std::string& out) {
  Shapes skeletons{kBinary};
  skeletons.child_counts.reserve(shapes.node_count() / 2);
  skeletons.slots.reserve(shapes.node_count() / 2);
  Skeletons workspace;
  std::string parities;
  BitWriter bits(parities);
  std::uint32_t even_trees = 0;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const ShapeView view = shapes.tree(tree);
    const bool is_even = view.node_count() % 2 == 0;
    even_trees += is_even;
    bits.put(is_even, 1);
    workspace.strip(view, skeletons);
  }
  bits.finish();
  mode = even_trees == 0 ? kAllOdd : even_trees == shapes.tree_count() ? kAllEven : kMixed;
  if (mode == kMixed) out += parities;
  return write_shape_section(skeletons, coding, order, out);
}

Shapes read_full_trees(ByteReader& in, unsigned mode, const BlockTotals& totals, Budget& budget,
                       ShapeSectionStats& stats) {
  const std::string_view parities = in.take(mode == kMixed ? (totals.trees + 7) / 8 : 0);
  std::uint32_t even_trees = mode == kAllEven ? totals.trees : 0;
  if (mode == kMixed) {
    BitReader bits(parities);
    for (std::uint32_t tree = 0; tree < totals.trees; ++tree) even_trees += bits.get(1);
    bits.finish();
  }
  const std::uint32_t odd_trees = totals.trees - even_trees;
  require(totals.nodes >= odd_trees && (totals.nodes - odd_trees) % 2 == 0,
          "full trees cannot add up to the block's nodes");
  // Room is made only once the section has been found long enough for its nodes.
  std::optional<Shapes> shapes;
  BitReader bits(parities);
  const auto take = [&](const Limb* word, std::uint32_t inner_nodes) {
    if (!shapes) {
      budget.take_work(std::uint64_t{totals.nodes} + 8 * std::uint64_t{totals.trees});
      shapes = totals.reserve(false, budget);
    }
    append_full_tree(word, inner_nodes, mode == kMixed ? bits.get(1) != 0 : mode == kAllEven,
                     *shapes);
  };
  stats =
      read_binary_words(in.take_rest(), totals.trees, (totals.nodes - odd_trees) / 2, budget, take);
  return shapes ? *std::move(shapes) : totals.reserve(false, budget);
}

}  // namespace treepack
