// An Arrow table is refused if it is not a forest, and otherwise read back the same.
#include <algorithm>
#include <map>
#include <set>

#include "arrow_columns.h"
#include "base/failure.h"
#include "samples.h"
#include "show_cells.h"

namespace treepack::fuzz {
namespace {

using Id = std::optional<std::int64_t>;
using TableText = std::map<std::string, CellTexts>;

struct Row {
  Id tree;
  Id node;
  Id parent;
  Id slot;
};

// A sound forest with its rows shuffled, and then perhaps a few keys changed.
std::vector<Row> choose_rows(Choices& choices) {
  std::vector<Row> rows;
  for (std::int64_t tree = choices.below(4); tree >= 0; --tree) {
    const std::size_t first = rows.size();
    const std::int64_t stride = 1 + choices.below(3);
    const bool has_slots = choices.flag();
    rows.push_back({tree, 0, choices.flag() ? Id(-1) : Id(), {}});
    for (std::int64_t node = 1, size = 1 + choices.below(6); node < size; ++node) {
      const std::int64_t parent = stride * choices.below(node);
      rows.push_back({tree, stride * node, parent, has_slots ? Id(node * 3 % 7) : Id()});
      std::swap(rows.back(), rows[first + choices.below(node + 1)]);
    }
  }
  constexpr Id Row::* kKeys[] = {&Row::tree, &Row::node, &Row::parent, &Row::slot};
  while (choices.below(4) == 3) {
    Row& row = rows[choices.below(rows.size())];
    Id& key = row.*choices.one_of(kKeys);
    key = choices.below(8) == 0 ? Id() : Id(std::int64_t{choices.below(8)} - 2);
  }
  return rows;
}

// For each of a tree's rows, the slots or the ids on the way down to it; sorted, they are in
// preorder. Nothing if the rows are not a tree.
using Routes = std::map<std::vector<std::int64_t>, std::size_t>;

std::optional<Routes> routes_in(std::span<const Row> rows) {
  std::map<Id, const Row*> by_id;
  for (const Row& row : rows) {
    if (!row.node || !by_id.emplace(row.node, &row).second) return std::nullopt;
  }
  std::set<bool> has_slots;
  Routes routes;
  for (std::size_t number = 0; number < rows.size(); ++number) {
    std::vector<std::int64_t> route;
    const Row* row = &rows[number];
    for (; by_id.contains(row->parent); row = by_id[row->parent]) {
      if (route.size() == rows.size() || row->slot.value_or(0) < 0) return std::nullopt;
      has_slots.insert(row->slot.has_value());
      route.insert(route.begin(), row->slot.value_or(*row->node));
    }
    if (row->parent.value_or(-1) != -1 || has_slots.size() > 1) return std::nullopt;
    if (!routes.emplace(route, number).second) return std::nullopt;
  }
  return routes;
}

struct Expected {
  std::vector<std::size_t> order;  // Of the rows.
  std::size_t trees = 0;
  TableText text;
};

std::optional<Expected> expected_of(std::span<const Row> rows, bool has_slots) {
  Expected expected;
  std::set<Id> trees;
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end, ++expected.trees) {
    while (end < rows.size() && rows[end].tree == rows[first].tree) ++end;
    const std::optional<Routes> routes = routes_in(rows.subspan(first, end - first));
    if (!routes || !rows[first].tree || !trees.insert(rows[first].tree).second) return std::nullopt;
    const auto node_at = [&](const std::vector<std::int64_t>& route) {
      return std::to_string(std::distance(routes->begin(), routes->find(route)));
    };
    for (const auto& [route, number] : *routes) {
      const Id slot = route.empty() ? Id() : rows[first + number].slot;
      expected.order.push_back(first + number);
      expected.text["tree"].push_back(std::to_string(expected.trees));
      expected.text["node"].push_back(node_at(route));
      expected.text["parent"].push_back(route.empty() ? "_"
                                                      : node_at({route.begin(), route.end() - 1}));
      if (has_slots) expected.text["slot"].push_back(slot ? std::to_string(*slot) : "_");
    }
  }
  return expected;
}

hand::Table table_of(std::span<const Row> rows, bool has_slots) {
  const auto field = [&](const char* name, Id Row::* key) {
    hand::Cells<std::int64_t> cells;
    for (const Row& row : rows) cells.push_back(row.*key);
    return hand::Field{name, hand::integers(cells)};
  };
  hand::Table table(
      {field("tree", &Row::tree), field("node", &Row::node), field("parent", &Row::parent)});
  if (has_slots) table.fields.push_back(field("slot", &Row::slot));
  return table;
}

TableText text_of(const TableReader& reader) {
  TableScan scan = unwrap(reader.scan());
  TableText text;
  while (const auto batch = unwrap(scan.next())) {
    for (std::size_t column = 0; column < batch->size(); ++column) {
      const Array& cells = (*batch)[column];
      for (std::size_t row = 0; row < cells.size(); ++row) {
        text[scan.columns()[column].name].push_back(show_cells(cells.slice(row, row + 1)));
      }
    }
  }
  return text;
}

void check(std::string_view input) {
  Choices choices(input);
  WriteTableOptions options;
  options.modelled = choices.below(4) == 0;
  options.block_size = 1 + 8 * choices.below(64);
  const bool has_slots = choices.flag();
  std::vector<Row> rows = choose_rows(choices);
  for (Row& row : rows) row.slot = has_slots ? row.slot : Id();
  hand::Table table = table_of(rows, has_slots);
  table.batch_rows = 1 + choices.below(12);
  std::map<std::string, ChosenColumn> columns;
  for (const char* name : {"x", "depth", "blank x"}) {
    columns[name] = choose_column(choices, rows.size());
    table.fields.push_back({name, columns[name].parts});
  }

  std::string file;
  StringSink sink(file);
  const auto summary = write_table(table.stream(), nullptr, sink, options);
  expect(table.unreleased == 0, "all that is handed over is released");
  std::optional<Expected> expected = expected_of(rows, has_slots);
  expect(succeeded(summary, {ErrorKind::misuse}) == expected.has_value(),
         "a table is written if it is a forest, and only then");
  if (!expected) return;

  succeeded(guarded([&] {
    const TableReader reader = unwrap(TableReader::open(std::make_shared<MemorySource>(file)));
    const std::vector<TableColumn>& schema = reader.schema().nodes;
    for (const auto& [name, column] : columns) {
      const auto found = std::ranges::find(schema, name, &TableColumn::stored_name);
      expect(found != schema.end() && found->type == column.type &&
                 found->list_depth == column.list_depth,
             "a column keeps its type");
      for (const std::size_t row : expected->order) {
        expected->text[found->name].push_back(column.texts[row]);
      }
    }
    // A column of nothing but null slots is not kept if some tree has a child.
    if (reader.schema().arity == kOrdered && has_slots) {
      expect(expected->text["slot"] == CellTexts(rows.size(), "_"), "slots are kept");
      expected->text.erase("slot");
    }
    expect(text_of(reader) == expected->text, "a table comes back unchanged");
  }));
}

Inputs seeds() { return noise(100, 1024); }

// Infinity and the least integer, as the top bytes of a number.
Inputs dictionary() { return {"\xF0\x7F", "\x80\x7F", {"\0\0\0\0\0\0\0\x80", 8}}; }

}  // namespace

Harness table_harness() { return {"table", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
