#include "record/forest_bridge.h"

#include <algorithm>

#include "forest/forest_state.h"
#include "record/shape_field.h"

namespace treepack {
namespace record {
namespace {

// What a Forest holds for a node or a value, with room for its vectors' growth.
constexpr std::uint64_t kForestBytesPerNode = 5;
constexpr std::uint64_t kForestBytesPerValue = 48;

Value value_at(const RecordColumn& column, const void* values, std::size_t row) {
  switch (column.type) {
    case Type::boolean: return element_at<std::uint8_t>(values, row) != 0;
    case Type::int64: return element_at<std::int64_t>(values, row);
    case Type::uint64: return element_at<std::uint64_t>(values, row);
    case Type::float32: return element_at<float>(values, row);
    case Type::float64: return element_at<double>(values, row);
    case Type::decimal: return decimal_at(column, values, row);
    case Type::bytes: return bytes_at(column, values, row);
  }
  return {};
}

Column to_column(const RecordColumn& spec, const ColumnArray& array, std::size_t nodes,
                 Budget& budget) {
  Column column;
  static_cast<ColumnSpec&>(column) = {spec.name, spec.type, spec.scope};
  for (std::uint32_t row = 0; row < row_count(spec, nodes); ++row) {
    if (array.present != nullptr && array.present[row] == 0) continue;
    const Value value = value_at(spec, array.values, row);
    const auto* bytes = std::get_if<std::string_view>(&value);
    budget.take_memory(kForestBytesPerValue + (bytes != nullptr ? 2 * bytes->size() : 0));
    column.append(row, value);
  }
  return column;
}

bool has_columns_of(const Schema& schema, const Forest& forest) {
  return std::ranges::equal(schema.columns, forest.columns(), [](const auto& a, const auto& b) {
    return a.name == b.name && a.type == b.type && a.scope == b.scope;
  });
}

}  // namespace

void store_value(const Value& value, void* values, std::size_t row) {
  std::visit(
      [&]<class T>(const T& held) {
        if constexpr (std::is_same_v<T, std::string_view>) {
          set_element(values, row, Bytes{held.data(), held.size()});
        } else {
          set_element(values, row, held);
        }
      },
      value);
}

Forest to_forest(const Schema& schema, const TreeArrays& tree, Budget& budget) {
  budget.take_memory(tree.nodes, kForestBytesPerNode);
  budget.take_memory(schema.columns.size(), sizeof(Column) + sizeof(ColumnSpec));
  ForestData data;
  data.shapes.arity = schema.arity;
  data.shapes.append({schema.arity,
                      {tree.child_counts, tree.nodes},
                      {tree.slots, schema.arity == kOrdered ? 0 : tree.nodes}});
  data.columns.reserve(schema.columns.size());
  for (std::size_t at = 0; at < schema.columns.size(); ++at) {
    data.columns.push_back(to_column(schema.columns[at], tree.columns[at], tree.nodes, budget));
  }
  return ForestState::wrap(std::move(data), budget);
}

ForestTree::ForestTree(const Schema& schema, const Forest& forest, std::size_t tree) {
  if (tree >= forest.tree_count()) fail(ErrorKind::misuse, "there is no such tree");
  if (forest.arity() != schema.arity || !has_columns_of(schema, forest)) {
    fail(ErrorKind::misuse,
         "the forest's arity and columns are not the schema's; `encode_by_name` matches them");
  }
  const ForestData& data = ForestState::of(forest).data;
  const ShapeView shape = data.shapes.tree(static_cast<std::uint32_t>(tree));
  for (std::size_t number = 0; number < schema.columns.size(); ++number) {
    const RecordColumn& spec = schema.columns[number];
    const Column& column = data.columns[number];
    if (column.list) fail_column(spec, "holds lists, which a record cannot");
    const std::size_t rows = row_count(spec, shape.node_count());
    const std::size_t first = spec.scope == Scope::node ? data.shapes.tree_starts[tree] : tree;
    char* values = values_.emplace_back(rows * element_size(spec.type)).data();
    std::uint8_t* present = present_.emplace_back(rows).data();
    const auto begin = std::ranges::lower_bound(column.rows, first);
    for (auto index = static_cast<std::uint32_t>(begin - column.rows.begin());
         index < column.size() && column.rows[index] < first + rows; ++index) {
      store_value(column.value(index), values, column.rows[index] - first);
      present[column.rows[index] - first] = 1;
    }
    columns_.push_back({values, present});
  }
  arrays_ = {shape.node_count(), shape.child_counts.data(), shape.slots.data(), columns_};
}

}  // namespace record

Result<Forest> make_forest(const Schema& schema, const TreeArrays& tree) noexcept {
  return guarded([&] {
    record::check_schema(schema);
    Budget::check(tree.nodes, "nodes", kMaxNodes);
    std::vector<std::uint32_t> scratch(word_scratch_size(static_cast<std::uint32_t>(tree.nodes)));
    record::check_shape(schema.arity, tree, scratch.data());
    record::check_columns(schema, tree);
    Budget unlimited;
    return record::to_forest(schema, tree, unlimited);
  });
}

}  // namespace treepack
