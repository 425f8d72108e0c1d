#include "record/evolution.h"

#include <limits>
#include <map>

#include "base/failure.h"

namespace treepack::record {
namespace {

// The bits of the largest magnitude, for bools and integers.
unsigned magnitude_bits(const RecordColumn& column) {
  if (column.type == Type::boolean) return 1;
  return (column.width != 0 ? column.width : 64) - (column.type == Type::int64);
}

bool holds_every_value(const RecordColumn& to, const RecordColumn& from) {
  if (from.type > Type::uint64) {
    return to.type == from.type || (from.type == Type::float32 && to.type == Type::float64);
  }
  switch (to.type) {
    case Type::boolean: return from.type == Type::boolean;
    case Type::uint64:
      return from.type != Type::int64 && magnitude_bits(from) <= magnitude_bits(to);
    case Type::int64: return magnitude_bits(from) <= magnitude_bits(to);
    case Type::float32: return magnitude_bits(from) <= std::numeric_limits<float>::digits;
    case Type::float64: return magnitude_bits(from) <= std::numeric_limits<double>::digits;
    case Type::decimal: return magnitude_bits(from) < 64;
    default: return false;
  }
}

void check_pair(const RecordColumn& from, const RecordColumn& to) {
  if (!holds_every_value(to, from)) {
    fail_column(to, "has a type or a width that cannot hold every value that was written");
  }
  if (from.nullable && !to.nullable) fail_column(to, "was nullable, and must stay so");
  if (to.sorted && !from.sorted) fail_column(to, "was not sorted, and cannot become so");
}

// For each wanted column, the written one of its name. Where a name has several columns, those of
// one type are paired first, and then the rest in order.
std::vector<std::size_t> pair_columns(const Schema& written, const Schema& wanted) {
  std::vector<std::size_t> sources(wanted.columns.size(), Evolution::kAdded);
  std::vector<bool> taken(written.columns.size());
  const auto pair_by = [&](auto key_of) {
    std::multimap<decltype(key_of(RecordColumn{})), std::size_t> unpaired;
    for (std::size_t number = 0; number < taken.size(); ++number) {
      if (!taken[number]) unpaired.insert({key_of(written.columns[number]), number});
    }
    for (std::size_t number = 0; number < sources.size(); ++number) {
      const auto [first, end] = unpaired.equal_range(key_of(wanted.columns[number]));
      if (sources[number] != Evolution::kAdded || first == end) continue;
      sources[number] = first->second;
      taken[first->second] = true;
      unpaired.erase(first);
    }
  };
  using Spec = const RecordColumn&;
  pair_by([](Spec column) {
    return std::tuple(std::string_view(column.name), column.scope, column.type);
  });
  pair_by([](Spec column) { return std::pair(std::string_view(column.name), column.scope); });
  pair_by([](Spec column) { return std::string_view(column.name); });
  return sources;
}

template <class From, class To>
void widen_each(const void* from, void* to, std::size_t rows) {
  for (std::size_t row = 0; row < rows; ++row) {
    const auto value = element_at<From>(from, row);
    if constexpr (std::is_same_v<To, Decimal>) {
      set_element(to, row, Decimal{static_cast<std::int64_t>(value)});
    } else {
      set_element(to, row, static_cast<To>(value));
    }
  }
}

// An unsigned value that another type can hold is below 2^63, so it is read as signed.
template <class From>
void widen_integers(Type type, const void* from, void* to, std::size_t rows) {
  switch (type) {
    case Type::float32: return widen_each<From, float>(from, to, rows);
    case Type::float64: return widen_each<From, double>(from, to, rows);
    case Type::decimal: return widen_each<From, Decimal>(from, to, rows);
    default: return widen_each<From, std::int64_t>(from, to, rows);
  }
}

}  // namespace

Evolution::Evolution(const Schema& written, Schema wanted)
    : wanted_(std::move(wanted)), arrays_(wanted_.columns.size()) {
  if (written.arity == kOrdered ? wanted_.arity != kOrdered : wanted_.arity < written.arity) {
    fail(ErrorKind::misuse, "an arity can only grow, and cannot change to or from ordered");
  }
  for (const std::size_t source : pair_columns(written, wanted_)) {
    const RecordColumn& column = wanted_.columns[steps_.size()];
    if (source == kAdded && !column.nullable) fail_column(column, "is new, so it must be nullable");
    if (source != kAdded) {
      if (written.columns[source].scope != column.scope) fail_column(column, "has another scope");
      check_pair(written.columns[source], column);
    }
    const Type from = source == kAdded ? column.type : written.columns[source].type;
    steps_.push_back({source, from, written.columns.size() + made_.size()});
    if (source == kAdded || from != column.type) {
      made_.push_back({{}, column.type, column.scope, source == kAdded});
    }
  }
}

ColumnArray Evolution::convert(std::size_t number, const ColumnArray& source, std::size_t nodes,
                               const Workspace& room) const {
  const Step& step = steps_[number];
  const RecordColumn& column = wanted_.columns[number];
  if (step.source != kAdded && step.from == column.type) return source;
  const Workspace::ColumnRoom& made = room.columns[step.room];
  const std::size_t rows = row_count(column, nodes);
  if (step.source == kAdded) {
    std::memset(made.values, 0, rows * element_size(column.type));
    std::memset(made.present, 0, rows);
    return {made.values, made.present};
  }
  if (step.from == Type::float32) {
    // The host may flush tiny floats to zero, or trap on a NaN.
    const InLibrary standard_arithmetic;
    widen_each<float, double>(source.values, made.values, rows);
  } else if (step.from == Type::boolean) {
    widen_integers<std::uint8_t>(column.type, source.values, made.values, rows);
  } else {
    widen_integers<std::int64_t>(column.type, source.values, made.values, rows);
  }
  return {made.values, source.present};
}

TreeArrays Evolution::convert(TreeArrays tree, const Workspace& room) {
  for (std::size_t number = 0; number < arrays_.size(); ++number) {
    const std::size_t from = source(number);
    arrays_[number] =
        convert(number, from != kAdded ? tree.columns[from] : ColumnArray{}, tree.nodes, room);
  }
  tree.columns = arrays_;
  return tree;
}

}  // namespace treepack::record
