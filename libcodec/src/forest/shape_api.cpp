// treepack/shape.h. It is here and not under shape/ because it gives and takes whole Forests.
#include <algorithm>

#include "forest/forest_state.h"
#include "shape/notation.h"
#include "shape/shape_set.h"
#include "shape/tree_coder.h"
#include "treepack/shape.h"

namespace treepack {
namespace {

ShapeView view_of(const Forest& forest, std::size_t tree) {
  if (tree >= forest.tree_count()) fail(ErrorKind::misuse, "the forest has no such tree");
  ShapeView view = ForestState::of(forest).data.shapes.tree(static_cast<std::uint32_t>(tree));
  view.marks = {};
  return view;
}

void require_index(unsigned arity) {
  if (!has_dyck_word(arity)) {
    fail(ErrorKind::misuse, "only binary and ordered trees have a Catalan index");
  }
}

ForestData no_trees(unsigned arity) {
  if (arity > kMaxArity) fail(ErrorKind::misuse, "the arity is more than 255");
  return {Shapes{arity}};
}

// Charges for a Forest of equal trees, and returns their size.
std::uint32_t charge_forest(std::uint64_t nodes, std::uint64_t trees, Budget& budget) {
  const std::uint64_t most_nodes = std::min<std::uint64_t>(budget.limits().nodes, kMaxNodes);
  Budget::check(trees, "trees", std::min<std::uint64_t>(budget.limits().trees, kMaxNodes));
  Budget::check(nodes, "nodes", most_nodes);
  Budget::check(nodes * trees, "nodes", most_nodes);
  budget.take_memory(nodes * trees, sizeof(std::uint32_t) + 1 + Topology::kBytesPerNode);
  budget.take_memory(trees, sizeof(std::uint32_t));
  return static_cast<std::uint32_t>(nodes);
}

}  // namespace

Result<ShapeIndex> rank_shape(const Forest& forest, std::size_t tree, Order order,
                              const Limits& limits) noexcept {
  return guarded([&] {
    const ShapeView view = view_of(forest, tree);
    require_index(view.arity);
    Budget budget(limits);
    TreeCoder coder(order);
    coder.check_affordable(view.arity, view.node_count(), budget);
    const std::uint64_t width = coder.width(view.arity, view.node_count(), budget);
    const auto words = coder.rank(view, budget).first(limbs_for(width));
    return ShapeIndex{view.node_count(), width, {words.begin(), words.end()}};
  });
}

Result<Forest> unrank_shape(unsigned arity, std::uint64_t nodes,
                            std::span<const std::uint64_t> index, Order order,
                            const Limits& limits) noexcept {
  return guarded([&] {
    require_index(arity);
    ForestData data = no_trees(arity);
    Budget budget(limits);
    const std::uint32_t size = charge_forest(nodes, 1, budget);
    budget.take_memory(index.size(), sizeof(Limb));
    Big number;
    assign_limbs(number, index);
    make_catalan_set(arity, order)->unrank(size, number, data.shapes, budget);
    return ForestState::wrap(std::move(data));
  });
}

Result<std::string> shape_to_text(const Forest& forest, std::size_t tree,
                                  Notation notation) noexcept {
  return guarded([&] {
    std::string text;
    print_notation(view_of(forest, tree), notation, text);
    return text;
  });
}

Result<Forest> shape_from_text(unsigned arity, std::string_view text, Notation notation) noexcept {
  return guarded([&] {
    ForestData data = no_trees(arity);
    parse_notation(text, notation, data.shapes);
    return ForestState::wrap(std::move(data));
  });
}

Result<Forest> random_shapes(unsigned arity, std::uint64_t nodes, std::uint64_t trees,
                             std::uint64_t seed, const Limits& limits) noexcept {
  return guarded([&] {
    ForestData data = no_trees(arity);
    Budget budget(limits);
    const std::uint32_t size = charge_forest(nodes, trees, budget);
    Random random(seed);
    for (std::uint64_t tree = 0; tree < trees; ++tree) {
      append_random_tree(size, random, data.shapes, budget);
    }
    return ForestState::wrap(std::move(data));
  });
}

}  // namespace treepack
