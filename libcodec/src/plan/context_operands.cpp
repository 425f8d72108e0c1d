// Lists the operands that a column's contexts may be made of.

#include <algorithm>

#include "base/flat_map.h"
#include "column/bound_operand.h"
#include "plan/candidate.h"
#include "plan/contexts.h"
#include "plan/formulas/formulas.h"

namespace treepack {
namespace {

void add_views(const Column& column, Origin origin, Relation relation,
               std::vector<Operand>& operands) {
  const bool own_strings = origin == Origin::own && column.type == Type::bytes;
  FlatMap seen;
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 64);
  for (const std::uint32_t index : sample) seen.number(column.words[index]);
  if (seen.size() < sample.size() || column.type == Type::bytes)
    operands.push_back({origin, relation});
  if (seen.size() > sample.size() / 2 && !own_strings)
    operands.push_back({origin, relation, View::rough});
}

// Whether any of a few of the column's values has the column at that relative.
bool meets(OwnColumn& own_column, Origin origin, Relation relation) {
  const BoundOperand bound(own_column, {origin, relation});
  const std::vector<std::uint32_t> sample = spread_sample(own_column.size(), 16);
  return std::any_of(sample.begin(), sample.end(),
                     [&](std::uint32_t index) { return bound.locate(index) != kNoValue; });
}

void add_column_operands(OwnColumn& own_column, Origin origin,
                         std::initializer_list<Relation> relations,
                         std::vector<Operand>& operands) {
  const Column& values = origin == Origin::own
                             ? own_column.column()
                             : own_column.so_far().forest().columns[column_of(origin)];
  for (const Relation relation : relations) {
    const bool allowed = values.scope == Scope::node || relation == Relation::self ||
                         relation >= Relation::previous_value;
    if (allowed && meets(own_column, origin, relation))
      add_views(values, origin, relation, operands);
  }
}

}  // namespace

std::vector<Operand> context_operands(OwnColumn& own_column,
                                      std::span<const std::uint32_t> others) {
  using enum Relation;
  const Column& column = own_column.column();
  std::vector<Operand> operands;
  for (const std::uint32_t number : others) {
    add_column_operands(own_column, column_origin(number),
                        {self, parent, previous_sibling, first_child}, operands);
  }
  add_column_operands(
      own_column, Origin::own,
      {previous_value, second_previous_value, parent, grandparent, previous_sibling, first_child},
      operands);
  if (column.list) operands.push_back({Origin::item});
  if (column.scope == Scope::tree) return operands;
  if (!own_column.so_far().features().extras().clades.empty()) operands.push_back({Origin::clade});
  for (const Origin feature : {Origin::form, Origin::child_count, Origin::depth, Origin::height,
                               Origin::position, Origin::later_siblings, Origin::tree_number}) {
    operands.push_back({feature});
  }
  operands.push_back({Origin::subtree_size, self, View::rough});
  operands.push_back({Origin::node_number, self, View::rough});
  operands.push_back({Origin::child_count, parent});
  operands.push_back({Origin::child_count, first_child});
  operands.push_back({Origin::child_count, next_sibling});
  return operands;
}

std::vector<Operand> wide_context_operands(OwnColumn& own_column,
                                           std::span<const std::uint32_t> others,
                                           std::span<const Origin> keys) {
  using enum Relation;
  std::vector<Operand> operands = context_operands(own_column, others);
  for (const std::uint32_t number : others) {
    // A measurement says little about any but its closest relatives.
    const Column& other = own_column.so_far().forest().columns[number];
    if (other.type != Type::bytes && !is_integer(other)) continue;
    add_column_operands(own_column, column_origin(number),
                        {previous_value, grandparent, next_sibling, last_child}, operands);
  }
  if (own_column.column().scope == Scope::tree) return operands;
  add_column_operands(own_column, Origin::own, {last_child}, operands);
  operands.push_back({Origin::own, same_key, View::exact, Origin::depth});
  const View view = own_column.column().type == Type::bytes ? View::exact : View::rough;
  for (const Origin key : keys) operands.push_back({Origin::own, same_key, view, key});
  operands.push_back({Origin::subtree_size});
  for (const Relation relation : {parent, grandparent}) {
    operands.push_back({Origin::position, relation});
    operands.push_back({Origin::later_siblings, relation});
  }
  for (const Relation relation :
       {parent, grandparent, previous_sibling, next_sibling, first_child, last_child}) {
    operands.push_back({Origin::subtree_size, relation, View::rough});
  }
  return operands;
}

}  // namespace treepack
