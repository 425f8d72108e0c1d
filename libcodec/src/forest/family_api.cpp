// treepack/family.h. It is here and not under family/ because it gives and takes whole Forests.
#include <algorithm>

#include "base/progress.h"
#include "family/counting.h"
#include "family/family_set.h"
#include "forest/family_state.h"
#include "forest/forest_state.h"
#include "treepack/family.h"

namespace treepack {
namespace {

constexpr std::string_view kColourColumn = "color";
constexpr std::string_view kColours[] = {"black", "red"};
// The shape, its links and its colour.
constexpr std::uint64_t kBytesPerNode = 18 + Topology::kBytesPerNode;

Forest to_forest(Shapes shapes, bool with_colours) {
  ForestData data{std::move(shapes)};
  if (with_colours) {
    Column& column = data.columns.emplace_back();
    column.name = kColourColumn;
    for (std::uint32_t node = 0; node < data.shapes.node_count(); ++node) {
      column.append(node, kColours[data.shapes.marks[node]]);
    }
    data.shapes.marks = {};
  }
  return ForestState::wrap(std::move(data));
}

std::vector<std::uint8_t> marks_of(const Forest& forest, const Node& root) {
  std::vector<std::uint8_t> marks(root ? root.subtree_size() : 0);
  for (std::size_t node = 0; node < marks.size(); ++node) {
    const Value colour = forest.node(root.index() + node).value(kColourColumn);
    marks[node] = colour == Value(kColours[1]);
    if (colour != Value(kColours[marks[node]])) {
      fail(ErrorKind::misuse,
           "node " + std::to_string(node) + R"( has no "color" of "red" or "black")");
    }
  }
  return marks;
}

}  // namespace

std::span<const std::string_view> family_names() noexcept { return kFamilyKindNames; }

std::uint32_t Family::State::admit(std::uint64_t size, std::uint64_t trees, Budget& budget) const {
  const std::uint64_t nodes_each = name.kind == FamilyKind::btree ? 2 : 1;
  const std::uint64_t most = std::min<std::uint64_t>(limits.nodes, kMaxNodes);
  Budget::check(size, "nodes", most);
  Budget::check(trees, "trees", std::min<std::uint64_t>(limits.trees, kMaxNodes));
  Budget::check(size * nodes_each * trees, "nodes", most);
  budget.take_memory((size * nodes_each + 1) * trees, kBytesPerNode);
  return static_cast<std::uint32_t>(size);
}

Family::Family(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
Family::Family(Family&&) noexcept = default;
Family& Family::operator=(Family&&) noexcept = default;
Family::~Family() = default;

Result<Family> Family::named(std::string_view name, const Limits& limits) noexcept {
  return guarded([&] {
    const FamilyName parsed = parse_family_name(name);
    return Family(std::make_unique<State>(State{parsed, limits, make_family_set(parsed)}));
  });
}

unsigned Family::arity() const noexcept { return state_->set->arity(); }

bool Family::has_colors() const noexcept { return state_->set->has_marks(); }

Status Family::set_order(Order order) noexcept {
  return guarded([&] {
    if (has_orders(state_->name)) {
      state_->set = make_family_set(state_->name, order);
    } else if (order != Order::split) {
      fail(ErrorKind::misuse, state_->name.text() + " trees are numbered in split order only");
    }
  });
}

Result<std::string> Family::count(std::uint64_t size, std::uint64_t modulus) noexcept {
  return guarded([&] {
    if (modulus == 1) fail(ErrorKind::misuse, "the modulus must be 2 or more");
    Budget::check(size, "nodes", kMaxNodes);
    Budget budget(state_->limits);
    const SeriesRing ring(modulus, budget);
    return count_family(state_->name, static_cast<std::uint32_t>(size), ring).get_str();
  });
}

Result<ShapeIndex> Family::rank(const Forest& forest, std::size_t tree) noexcept {
  return guarded([&] {
    if (tree >= forest.tree_count()) fail(ErrorKind::misuse, "the forest has no such tree");
    ShapeView view = ForestState::of(forest).data.shapes.tree(static_cast<std::uint32_t>(tree));
    std::vector<std::uint8_t> marks;
    if (state_->set->has_marks()) marks = marks_of(forest, forest.root(tree));
    view.marks = marks;
    Budget budget(state_->limits);
    const RankedShape ranked = state_->set->rank(view, budget);
    ShapeIndex index{ranked.size, width_below(state_->set->count(ranked.size, budget))};
    index.words.resize(limbs_for(index.width));
    store_limbs(ranked.index, index.words);
    return index;
  });
}

Result<Forest> Family::unrank(std::uint64_t size, std::span<const std::uint64_t> index) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    Budget budget(state_->limits);
    budget.take_memory(index.size_bytes());
    Big number;
    assign_limbs(number, index);
    Shapes shapes{set.arity()};
    set.unrank(state_->admit(size, 1, budget), number, shapes, budget);
    return to_forest(std::move(shapes), set.has_marks());
  });
}

Status Family::list(std::uint64_t size, const std::function<bool(const Forest&)>& visit) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    Budget budget(state_->limits);
    const auto pass_on = [&](const ShapeView& tree) {
      Shapes shapes{set.arity()};
      shapes.append(tree);
      const Forest member = to_forest(std::move(shapes), set.has_marks());
      report_progress({.trees = 1});
      return call_host([&] { return visit(member); });
    };
    set.list(state_->admit(size, 1, budget), pass_on, budget);
  });
}

Result<Forest> Family::random(std::uint64_t size, std::uint64_t trees,
                              std::uint64_t seed) noexcept {
  return guarded([&] {
    ShapeSet& set = *state_->set;
    Budget budget(state_->limits);
    const std::uint32_t admitted = state_->admit(size, trees, budget);
    Random source(seed);
    Shapes shapes{set.arity()};
    while (shapes.tree_count() < trees) set.sample(admitted, source, shapes, budget);
    return to_forest(std::move(shapes), set.has_marks());
  });
}

}  // namespace treepack
