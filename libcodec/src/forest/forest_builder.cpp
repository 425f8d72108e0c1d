#include <algorithm>
#include <cstdlib>
#include <new>

#include "base/failure.h"
#include "forest/forest_state.h"
#include "treepack/forest.h"

namespace treepack {
namespace {

void expect(bool holds, const char* mistake) {
  if (!holds) fail(ErrorKind::misuse, mistake);
}

}  // namespace

struct ForestBuilder::State {
  struct OpenNode {
    std::uint32_t node = 0;
    unsigned next_slot = 0;
  };

  // A null state, which running out of memory or a move leaves, counts as failed.
  template <class Step>
  static void attempt(State* state, Step step) noexcept {
    if (state != nullptr && state->status) state->status = caught([&] { step(*state); });
  }

  bool tree_has_root() const { return data.shapes.node_count() > data.shapes.tree_starts.back(); }

  void open_node(std::optional<unsigned> wanted_slot) {
    Shapes& shapes = data.shapes;
    if (shapes.node_count() == kMaxNodes) fail(ErrorKind::over_limit, "too many nodes in a forest");
    expect(!open.empty() || !tree_has_root(), "a tree has one root: end it before the next");
    unsigned slot = 0;
    if (!open.empty()) {
      OpenNode& parent = open.back();
      ++shapes.child_counts[parent.node];
      if (shapes.arity != kOrdered) {
        slot = wanted_slot.value_or(parent.next_slot);
        expect(slot >= parent.next_slot, "children must be opened in the order of their slots");
        expect(slot < shapes.arity, "a slot must be less than the arity");
        parent.next_slot = slot + 1;
      }
    }
    open.push_back({shapes.node_count()});
    shapes.child_counts.push_back(0);
    if (shapes.arity != kOrdered) shapes.slots.push_back(static_cast<std::uint8_t>(slot));
  }

  void set(std::size_t number, const Value& value) {
    expect(number < data.columns.size(), "there is no such column");
    Column& column = data.columns[number];
    if (value.index() == 0) return;
    if (value.index() - 1 != static_cast<std::size_t>(column.type)) {
      fail(ErrorKind::misuse, "a value is not of the type of column '" + column.name + "'");
    }
    const auto* decimal = std::get_if<Decimal>(&value);
    expect(decimal == nullptr || std::llabs(decimal->exponent) <= Decimal::kMaxExponent,
           "a decimal's exponent is out of range");
    const bool of_node = column.scope == Scope::node;
    expect(!of_node || !open.empty(), "a node's value needs an open node");
    column.append(of_node ? open.back().node : data.shapes.tree_count(), value);
  }

  Forest finish() {
    expect(!tree_has_root(), "the last tree was not ended");
    for (Column& column : data.columns) {
      column.sort_by_row();
      if (std::adjacent_find(column.rows.begin(), column.rows.end()) != column.rows.end()) {
        fail(ErrorKind::misuse, "column '" + column.name + "' was set twice in one place");
      }
      expect(column.rows.empty() || column.rows.back() < data.row_count(column.scope),
             "the last tree was not ended");
    }
    return ForestState::wrap(std::exchange(data, empty_like(data)));
  }

  ForestData data;
  std::vector<OpenNode> open;
  Status status;
};

ForestBuilder::ForestBuilder(unsigned arity) noexcept {
  if (!guarded([&] { state_ = std::make_unique<State>(); })) return;
  State::attempt(state_.get(), [&](State& state) {
    expect(arity != 1 && arity <= kMaxArity, "an arity is kOrdered, or from 2 to 255");
    state.data.shapes.arity = arity;
  });
}

ForestBuilder::ForestBuilder(ForestBuilder&&) noexcept = default;
ForestBuilder& ForestBuilder::operator=(ForestBuilder&&) noexcept = default;
ForestBuilder::~ForestBuilder() = default;

std::size_t ForestBuilder::add_column(std::string_view name, Type type, Scope scope) noexcept {
  const std::size_t number = state_ ? state_->data.columns.size() : 0;
  State::attempt(state_.get(), [&](State& state) {
    expect(type <= Type::bytes && scope <= Scope::tree, "there is no such type or scope");
    static_cast<ColumnSpec&>(state.data.columns.emplace_back()) = {std::string(name), type, scope};
  });
  return number;
}

void ForestBuilder::open_node(std::optional<unsigned> slot) noexcept {
  State::attempt(state_.get(), [&](State& state) { state.open_node(slot); });
}

void ForestBuilder::close_node() noexcept {
  State::attempt(state_.get(), [](State& state) {
    expect(!state.open.empty(), "no node is open");
    state.open.pop_back();
  });
}

void ForestBuilder::set(std::size_t column, const Value& value) noexcept {
  State::attempt(state_.get(), [&](State& state) { state.set(column, value); });
}

void ForestBuilder::end_tree() noexcept {
  State::attempt(state_.get(), [](State& state) {
    expect(state.open.empty(), "a tree cannot end while a node is open");
    Shapes& shapes = state.data.shapes;
    if (shapes.tree_count() == kMaxNodes) fail(ErrorKind::over_limit, "too many trees in a forest");
    shapes.end_tree();
  });
}

Result<Forest> ForestBuilder::finish() noexcept {
  return guarded([&] {
    if (!state_) throw std::bad_alloc();
    unwrap(state_->status);
    Result<Forest> forest = guarded([&] { return state_->finish(); });
    if (!forest) state_->status = forest.error();
    return unwrap(std::move(forest));
  });
}

}  // namespace treepack
