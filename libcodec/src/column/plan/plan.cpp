#include "column/plan/plan.h"

#include "column/column_section.h"
#include "column/plan/lookups.h"
#include "column/presence.h"
#include "column/strings.h"

namespace treepack {

std::vector<CodedColumn> code_columns(const ForestData& forest, const ShapeExtras& extras,
                                      const ColumnHints& hints) {
  if (forest.columns.empty()) return {};
  Budget budget;
  Surroundings surroundings(forest, extras, budget);
  std::vector<std::uint32_t> order;
  for (const std::uint32_t key : {hints.tree_key_column, hints.node_key_column}) {
    if (key != kNoColumn) order.push_back(key);
  }
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    if (number != hints.node_key_column && number != hints.tree_key_column) order.push_back(number);
  }
  std::vector<CodedColumn> coded;
  for (const std::uint32_t number : order) {
    const Column& column = forest.columns[number];
    const std::span recent =
        std::span(order).first(coded.size()).last(std::min<std::size_t>(coded.size(), 16));
    const std::uint32_t key =
        column.scope == Scope::node ? hints.node_key_column : hints.tree_key_column;
    std::string presence;
    write_presence(surroundings, column, surroundings.is_ready(key) ? key : kNoColumn, recent,
                   presence);
    Subject subject(surroundings, number, Walk::preorder);
    const auto lookup = find_lookup(subject, recent);
    const CodedValues values = code_values(
        subject, lookup ? Recipe{.coding = ValueCoding::lookup, .contexts = {*lookup}} : Recipe{});
    std::string strings;
    if (column.type == Type::bytes) write_plain_strings(column.strings, strings);
    coded.push_back({number, assemble_column(column, presence, values, strings)});
    surroundings.set_ready(number);
  }
  return coded;
}

}  // namespace treepack
