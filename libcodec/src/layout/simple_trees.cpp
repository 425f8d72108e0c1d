// Format: layout.md, "Templates".

#include "layout/simple_trees.h"

#include <cstring>

namespace treepack {
namespace {

// So many quick moves fit in the room that is kept for one number.
constexpr std::size_t kMostQuickMoves = kNumberRoom / (kShortText + ColumnText::kShortCutRoom);

}  // namespace

SimpleTrees::SimpleTrees(const Shapes& shapes, FlatRenderer& flat, Budget& budget)
    : shapes_(shapes), flat_(flat), budget_(budget), ancestors_(1) {
  const Program& program = flat.program();
  budget.take_memory(program.size(), sizeof(std::uint32_t));
  child_bounds_.resize(program.size());
  for (std::size_t id = 0; id < program.size(); ++id) {
    if (program[id].is_simple) child_bounds_[id] = program[id].is_flat ? 1 : UINT32_MAX;
  }
}

bool SimpleTrees::is_simple(std::uint32_t tree) {
  const std::uint32_t begin = shapes_.tree_starts[tree];
  const std::uint32_t end = shapes_.tree_starts[tree + 1];
  budget_.take_work(end - begin);
  const std::uint64_t* const numbers = flat_.node_template_numbers();
  // No node has more children than the root has descendants.
  if (numbers == nullptr) return end - begin - 1 < child_bounds_[0];
  for (std::size_t node = begin; node < end; ++node) {
    if (numbers[node] >= child_bounds_.size()) return false;
    if (shapes_.child_counts[node] >= child_bounds_[numbers[node]]) return false;
  }
  return true;
}

void SimpleTrees::compile() {
  const Program& program = flat_.program();
  std::size_t most_moves = 0;
  for (std::size_t id = 0; id < program.size(); ++id) {
    if (program[id].is_simple) most_moves += program[id].steps.size() + 1;
  }
  budget_.take_memory(program.size(), sizeof(Routine));
  budget_.take_memory(most_moves, sizeof(Move));
  routines_.resize(program.size());
  moves_.reserve(most_moves);
  for (std::size_t id = 0; id < program.size(); ++id) {
    const Program::Template& source = program[id];
    if (!source.is_simple) continue;
    routines_[id] = {compile(source.before), source.is_flat ? nullptr : compile(source.after),
                     source.separator, source.work()};
  }
}

SimpleTrees::Move::Kind SimpleTrees::kind_of(const Step& step) const {
  if (step.kind > Step::Kind::value || step.text.size() > kShortText) return Move::Kind::slow;
  if (step.kind == Step::Kind::literal) return Move::Kind::literal;
  const ColumnText& column = flat_.column(step.number);
  if (!column.is_of_nodes() || !column.has_short_cut()) return Move::Kind::slow;
  const Column& values = column.column();
  if (values.type == Type::bytes) return Move::Kind::string;
  const bool is_full = !values.list && values.size() == shapes_.node_count();
  return values.type == Type::decimal && is_full ? Move::Kind::decimal_at_each_node
                                                 : Move::Kind::other_value;
}

const SimpleTrees::Move* SimpleTrees::compile(std::span<const Step> steps) {
  const std::size_t first = moves_.size();
  for (const Step& step : steps) {
    Move& move = moves_.emplace_back();
    move.step = &step;
    if (step.kind == Step::Kind::value) move.column = &flat_.column(step.number);
    if ((moves_.size() - first) % kMostQuickMoves != 0) move.kind = kind_of(step);
    move.lead_size = static_cast<std::uint32_t>(step.text.copy(move.lead.data(), kShortText));
  }
  if (steps.empty()) moves_.emplace_back().kind = Move::Kind::literal;
  moves_.back().is_last = true;
  return &moves_[first];
}

char* SimpleTrees::put_slowly(const Step& step, std::uint32_t node, char* at) {
  at = flat_.put(step, {tree_, node}, at);
  flat_.out().make_room(at, 0);
  return at;
}

// Null if the move, or its value, is not one that can be.
[[gnu::always_inline]] inline char* SimpleTrees::put_quickly(const Move& move, std::uint32_t node,
                                                             char* at) {
  const auto lead = [&move, at] {
    char* const end = at + move.lead_size;
    std::memcpy(at, move.lead.data(), kShortText);
    return end;
  };
  if (move.kind == Move::Kind::decimal_at_each_node)
    return move.column->put_short_decimal(node, lead);
  if (move.kind == Move::Kind::literal) return lead();
  if (move.kind == Move::Kind::slow) return nullptr;
  const std::uint32_t index = move.column->find(node);
  if (index == kNoValue) return lead();
  return move.kind == Move::Kind::string ? move.column->put_short_string(index, lead)
                                         : move.column->put_by_short_cut(index, lead);
}

// There must be room for a number.
[[gnu::always_inline]] inline char* SimpleTrees::run(const Move* move, std::uint32_t node,
                                                     char* at) {
  for (;; ++move) {
    char* const end = put_quickly(*move, node, at);
    at = end != nullptr ? end : put_slowly(*move->step, node, at);
    if (move->is_last) return at;
  }
}

// Makes room for more ancestors, and returns the last that there was room for before.
SimpleTrees::Ancestor* SimpleTrees::deepen() {
  const std::size_t held = ancestors_.size();
  budget_.take_memory(held, 2 * sizeof(Ancestor));
  ancestors_.resize(2 * held);
  return &ancestors_[held - 1];
}

// The nodes come in preorder, so only the open ones need remembering.
char* SimpleTrees::put(Place root, char* at) {
  if (routines_.empty()) compile();
  tree_ = root.tree;
  TextOutput& out = flat_.out();
  const std::uint64_t* const numbers = flat_.node_template_numbers();
  const std::uint32_t* const child_counts = shapes_.child_counts.data();
  Ancestor* parent = ancestors_.data();
  *parent = {nullptr, kNoNode, 1};
  out.make_room(at, 0);
  for (std::uint32_t node = root.node;; ++node) {
    const Routine& shown = routines_[numbers == nullptr ? 0 : numbers[node]];
    budget_.take_work(shown.work);
    // This is hard to predict, and costs least if it is asked before anything that follows from it.
    if (const std::uint32_t children = child_counts[node]; children > 0) {
      if (parent == &ancestors_.back()) parent = deepen();
      *++parent = {&shown, node, children};
      at = run(shown.opening, node, at);
      out.make_room(at, 0);
      continue;
    }

    // The leaf ends, and so does each ancestor whose last child has ended.
    at = run(shown.opening, node, at);
    if (shown.closing != nullptr) [[unlikely]] {
      out.make_room(at, 0);
      at = run(shown.closing, node, at);
    }
    for (; --parent->children_left == 0; --parent) {
      if (parent->shown == nullptr) return at;
      out.make_room(at, 0);
      at = run(parent->shown->closing, parent->node, at);
    }
    at = out.put_padded(at, parent->shown->separator);
  }
}

}  // namespace treepack
