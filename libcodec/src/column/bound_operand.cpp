// Format: columns.md, "Operands".

#include "column/bound_operand.h"

#include <algorithm>

#include "base/float_math.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

// The work of one look-up, charged for all of the column's values when it is bound.
constexpr std::uint64_t kOperandSteps = 4;

bool follows_values(Relation relation) { return relation >= Relation::previous_value; }

}  // namespace

BoundOperand::BoundOperand(OwnColumn& own_column, Origin origin)
    : own_column_(&own_column), operand_{origin}, rows_(own_column.column().rows.data()) {
  BlockSoFar& so_far = own_column.so_far();
  so_far.budget().take_work(own_column.size(), kOperandSteps);
  if (origin == Origin::own) {
    column_ = &own_column.column();
    row_index_ = &so_far.row_index(own_column.number());
  } else if (is_column(origin)) {
    column_ = &so_far.ready_column(column_of(origin));
    row_index_ = &so_far.row_index(column_of(origin));
  } else if (origin != Origin::item) {
    feature_ = &so_far.features().feature(origin);
  }
  if (column_ != nullptr && column_->scope == Scope::tree &&
      own_column.column().scope == Scope::node) {
    trees_ = &so_far.features().feature(Origin::tree_number);
  }
}

BoundOperand::BoundOperand(OwnColumn& own_column, const Operand& operand)
    : BoundOperand(own_column, operand.origin) {
  operand_ = operand;
  const Relation relation = operand.relation;
  if (relation != Relation::self || operand.view >= View::children_sum) {
    topology_ = &own_column.so_far().features().topology();
  }
  const bool of_trees = column_ != nullptr && column_->scope == Scope::tree;
  require(!of_trees || relation == Relation::self || follows_values(relation),
          "a column of trees is taken at a relative");
  require(operand.origin != Origin::item || relation == Relation::self,
          "a place in a list is taken at a relative");
  require(
      operand.origin != Origin::own || column_->type != Type::bytes || operand.view == View::exact,
      "strings are looked into before they are decoded");
  if (operand.view == View::children_sum || operand.view == View::spine_sum) {
    require(column_ != nullptr && !of_trees, "a sum is not over a column of nodes");
    require(operand.origin != Origin::own || own_column.walk() == Walk::postorder,
            "a sum over the column being coded needs postorder");
    require(operand.view == View::spine_sum || relation == Relation::self,
            "children are summed at a relative");
    own_column.so_far().budget().take_work(topology_->sizes.size(), kOperandSteps);
  }
  if (operand.view == View::spine_sum) {
    own_column.so_far().budget().take_memory(topology_->sizes.size(), sizeof(double));
    spine_sums_.assign(topology_->sizes.size(), kNoNumber);
  }
  if (relation == Relation::same_key) links_ = &own_column.same_key_links(operand.key);
  if (relation == Relation::previous_sibling || relation == Relation::last_child ||
      relation == Relation::previous_in_order) {
    links_ = &own_column.so_far().features().links(relation);
  }
  if (relation == Relation::self && operand.view == View::exact) find_short_cut();
}

void BoundOperand::find_short_cut() {
  const Scope scope = own_column_->column().scope;
  if (feature_ != nullptr && scope == Scope::node) feature_by_row_ = feature_->data();
  if (is_column(operand_.origin) && column_->scope == scope && !column_->list &&
      column_->type != Type::decimal &&
      column_->size() == own_column_->so_far().forest().row_count(scope)) {
    words_by_row_ = column_->words.data();
  }
}

// A tree's value stands at its root.
inline std::uint32_t BoundOperand::node_of(std::uint32_t index) const {
  const Column& coded = own_column_->column();
  const std::uint32_t row = coded.rows[index];
  if (coded.scope == Scope::node) return row;
  const auto& starts = own_column_->so_far().forest().shapes.tree_starts;
  return starts[row] == starts[row + 1] ? kNoNode : starts[row];
}

inline std::uint32_t BoundOperand::earlier_value(std::uint32_t index) const {
  if (operand_.relation == Relation::same_key) return (*links_)[index];
  const std::uint32_t back = operand_.relation == Relation::previous_value ? 1 : 2;
  const std::uint32_t step = own_column_->step_of(index);
  return step < back ? kNoValue : own_column_->index_at(step - back);
}

inline std::uint32_t BoundOperand::relative(std::uint32_t index) const {
  if (follows_values(operand_.relation)) {
    index = earlier_value(index);
    return index == kNoValue ? kNoNode : node_of(index);
  }
  const std::uint32_t node = node_of(index);
  if (node == kNoNode || operand_.relation == Relation::self) return node;
  const NodeTable& parents = topology_->parents;
  switch (operand_.relation) {
    case Relation::parent: return parents[node];
    case Relation::grandparent: return parents[node] == kNoNode ? kNoNode : parents[parents[node]];
    case Relation::next_sibling: return topology_->next_sibling(node);
    case Relation::first_child: return topology_->first_child(node);
    case Relation::previous_node: return parents[node] == kNoNode ? kNoNode : node - 1;
    case Relation::after_subtree: {
      const std::uint32_t next = node + topology_->sizes[node];
      return next < parents.size() && parents[next] != kNoNode ? next : kNoNode;
    }
    default: return (*links_)[node];
  }
}

inline std::uint32_t BoundOperand::value_at(std::uint32_t node, std::uint32_t index) const {
  if (node == kNoNode) return kNoValue;
  const std::uint32_t found = row_index_->find(trees_ == nullptr ? node : (*trees_)[node]);
  if (operand_.origin != Origin::own || found == kNoValue) return found;
  return own_column_->step_of(found) < own_column_->step_of(index) ? found : kNoValue;
}

std::uint32_t BoundOperand::locate(std::uint32_t index) const {
  const bool by_values = follows_values(operand_.relation);
  if (by_values && operand_.origin == Origin::own) return earlier_value(index);
  const Column& coded = own_column_->column();
  if (coded.scope == Scope::node || column_->scope == Scope::node) {
    return value_at(relative(index), index);
  }
  const std::uint32_t from = by_values ? earlier_value(index) : index;
  if (from == kNoValue) return kNoValue;
  const std::uint32_t found = row_index_->find(coded.rows[from]);
  return operand_.origin == Origin::own && found == index ? kNoValue : found;
}

std::uint32_t BoundOperand::feature(std::uint32_t index) {
  if (feature_ != nullptr) {
    const std::uint32_t node = relative(index);
    return node == kNoNode ? Features::kAbsent : (*feature_)[node];
  }
  const Column& coded = own_column_->column();
  if (coded.rows[index] != remembered_row_) {
    remembered_row_ = coded.rows[index];
    row_start_ = coded.find(remembered_row_);
  }
  return index - row_start_;
}

std::uint64_t BoundOperand::find_key(std::uint32_t index) {
  if (operand_.view == View::rough && column_ != nullptr && column_->type == Type::bytes) {
    const std::uint32_t found = locate(index);
    if (found == kNoValue) return kAbsentKey;
    std::uint64_t start = 0;
    column_->strings[column_->words[found]].copy(reinterpret_cast<char*>(&start), 3);
    return start;
  }
  if (operand_.view != View::exact) {
    const double value = number(index);
    return is_nan(value) ? kAbsentKey : std::bit_cast<std::uint64_t>(value) >> 51;
  }
  if (column_ == nullptr) {
    const std::uint32_t found = feature(index);
    return found == Features::kAbsent ? kAbsentKey : found;
  }
  const std::uint32_t found = locate(index);
  if (found == kNoValue) return kAbsentKey;
  return column_->words[found] + (static_cast<std::uint64_t>(exponent_of(*column_, found)) << 48);
}

[[gnu::flatten]] double BoundOperand::number(std::uint32_t index) {
  if (column_ == nullptr) {
    const std::uint32_t found = feature(index);
    return found == Features::kAbsent ? kNoNumber : static_cast<std::int32_t>(found);
  }
  if (operand_.view == View::children_sum) return children_sum(index);
  if (operand_.view == View::spine_sum) return spine_sum(index);
  const std::uint32_t found = locate(index);
  return found == kNoValue ? kNoNumber : number_of(*column_, found);
}

double BoundOperand::number_or_zero(std::uint32_t node, std::uint32_t index) const {
  const std::uint32_t found = value_at(node, index);
  const double value = found == kNoValue ? 0 : number_of(*column_, found);
  // Sums of such terms cannot overflow, so NaN stays free to mean "not worked out yet".
  return std::abs(value) < 0x1p900 ? value : 0;
}

[[gnu::noinline]] double BoundOperand::children_sum(std::uint32_t index) {
  const std::uint32_t node = node_of(index);
  if (node == kNoNode || topology_->first_child(node) == kNoNode) return kNoNumber;
  if (node == remembered_row_) return sum_;
  remembered_row_ = node;
  sum_ = 0;
  for (std::uint32_t child = node + 1; child != kNoNode; child = topology_->next_sibling(child)) {
    sum_ += number_or_zero(child, index);
  }
  return sum_;
}

// A spine is a run of consecutive nodes, ending in a leaf.
[[gnu::noinline]] double BoundOperand::spine_sum(std::uint32_t index) {
  const std::uint32_t top = relative(index);
  if (value_at(top, index) == kNoValue) return kNoNumber;
  std::uint32_t end = top;
  while (is_nan(spine_sums_[end]) && topology_->sizes[end] > 1) ++end;
  if (is_nan(spine_sums_[end])) spine_sums_[end] = number_or_zero(end, index);
  while (end-- > top) spine_sums_[end] = number_or_zero(end, index) + spine_sums_[end + 1];
  return spine_sums_[top];
}

BoundContext::BoundContext(OwnColumn& own_column, const Context& context) {
  for (const Operand& operand : context) operands_.emplace_back(own_column, operand);
}

BoundFormula::BoundFormula(OwnColumn& own_column, const Formula& formula) : formula_(formula) {
  own_column.so_far().budget().take_work(own_column.size(), formula.size());
  for (const FormulaLine& term : formula) {
    if (term.kind == FormulaLine::Kind::operand) operands_.emplace_back(own_column, term.operand);
  }
  if (!formula.empty()) vital_lines_ = std::uint64_t{1} << (formula.size() - 1);
  for (std::size_t line = formula.size(); line-- > 0;) {
    const FormulaLine& term = formula[line];
    const bool is_arithmetic =
        term.kind >= FormulaLine::Kind::add && term.kind <= FormulaLine::Kind::divide;
    if (is_arithmetic && (vital_lines_ >> line & 1) != 0) {
      vital_lines_ |= std::uint64_t{1} << term.left | std::uint64_t{1} << term.right;
    }
  }
}

double BoundFormula::predict(std::uint32_t index) {
  std::array<double, Recipe::kMaxLines> lines;
  double* line = lines.data();
  double value = kNoNumber;
  BoundOperand* bound = operands_.data();
  std::uint64_t vital = vital_lines_;
  for (const FormulaLine& term : formula_) {
    switch (term.kind) {
      case FormulaLine::Kind::operand: value = bound++->number(index); break;
      case FormulaLine::Kind::constant: value = term.constant; break;
      case FormulaLine::Kind::add: value = lines[term.left] + lines[term.right]; break;
      case FormulaLine::Kind::subtract: value = lines[term.left] - lines[term.right]; break;
      case FormulaLine::Kind::multiply: value = lines[term.left] * lines[term.right]; break;
      case FormulaLine::Kind::divide:
        value = lines[term.right] == 0 ? kNoNumber : lines[term.left] / lines[term.right];
        break;
      case FormulaLine::Kind::or_else:
        value = is_nan(lines[term.left]) ? lines[term.right] : lines[term.left];
        break;
    }
    if ((vital & 1) != 0 && is_nan(value)) break;
    vital >>= 1;
    *line++ = value;
  }
  return value;
}

}  // namespace treepack
