// A schema worked out from forests.
#include <algorithm>
#include <array>
#include <map>

#include "base/failure.h"
#include "forest/forest_state.h"
#include "record/exact_value.h"
#include "record/named_columns.h"
#include "record/schema.h"

namespace treepack {
namespace {

// A name's type is never earlier here than any that its values have.
constexpr std::array kTypesInTurn{Type::boolean, Type::int64,   Type::uint64, Type::decimal,
                                  Type::float32, Type::float64, Type::bytes};

std::size_t turn_of(Type type) {
  return static_cast<std::size_t>(std::ranges::find(kTypesInTurn, type) - kTypesInTurn.begin());
}

class SchemaInference {
 public:
  void add_names(const ForestData& forest) {
    if (forest.shapes.tree_count() == 0) return;
    if (std::exchange(has_trees_, true) && forest.shapes.arity != schema_.arity) {
      fail(ErrorKind::misuse, "the forests differ in arity");
    }
    schema_.arity = forest.shapes.arity;
    const record::FlatNames names(forest);
    std::map<std::size_t, std::string_view> names_given;
    for (std::size_t number = 0; number < forest.columns.size(); ++number) {
      const Column& column = forest.columns[number];
      std::uint32_t items = column.list ? 0 : 1;
      record::visit_items(column, 0, SIZE_MAX, [&](std::uint32_t /*index*/, std::uint32_t item) {
        items = std::max(items, item + 1);
      });
      Source& source = sources_.emplace_back(Source{&column, {}});
      for (std::uint32_t item = 0; item < items; ++item) {
        const std::size_t target = add_name(names.of(number, item), column);
        if (names_given.insert({target, column.name}).first->second != column.name) {
          record::fail_column(schema_.columns[target], "would stand for two different names");
        }
        source.targets.push_back(target);
      }
    }
  }

  // A type that one value moves a column to may not hold the values before it.
  Schema finish() {
    while (widen()) continue;
    return std::move(schema_);
  }

 private:
  struct Source {
    const Column* column;
    std::vector<std::size_t> targets;  // By item.
  };

  std::size_t add_name(std::string name, const Column& column) {
    const auto [entry, is_new] =
        numbers_.insert({{column.scope, std::move(name)}, schema_.columns.size()});
    if (is_new) {
      Budget::check(entry->second + 1, "columns", Limits{}.columns);
      schema_.columns.push_back({entry->first.second, column.type, column.scope, true});
    }
    Type& type = schema_.columns[entry->second].type;
    if (turn_of(column.type) > turn_of(type)) type = column.type;
    return entry->second;
  }

  bool widen() {
    bool changed = false;
    std::string text;
    for (const Source& source : sources_) {
      const Column& column = *source.column;
      record::visit_items(column, 0, SIZE_MAX, [&](std::uint32_t index, std::uint32_t item) {
        budget_.take_work(1);
        Type& type = schema_.columns[source.targets[item]].type;
        while (type != column.type && type != Type::bytes &&
               record::exact_value(column, index, type, text).index() == 0) {
          type = kTypesInTurn[turn_of(type) + 1];
          changed = true;
        }
      });
    }
    return changed;
  }

  Schema schema_;
  bool has_trees_ = false;
  std::map<std::pair<Scope, std::string>, std::size_t> numbers_;
  std::vector<Source> sources_;
  Budget budget_;
};

}  // namespace

Result<Schema> infer_schema(std::span<const Forest> forests) noexcept {
  return guarded([&] {
    SchemaInference inference;
    for (const Forest& forest : forests) inference.add_names(ForestState::of(forest).data);
    return inference.finish();
  });
}

}  // namespace treepack
