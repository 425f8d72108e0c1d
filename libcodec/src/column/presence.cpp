#include "column/presence.h"

#include <algorithm>
#include <numeric>

#include "column/integers.h"

namespace treepack {
namespace {

using Rows = std::vector<std::uint32_t>;

enum Coding : unsigned { kEveryRow = 15, kAsColumn, kByKeys, kGaps, kCounts };

constexpr const char* kWrongCount = "a column's rows are not as many as its values";

unsigned class_bit(const Features& features, std::uint32_t node) {
  const bool is_root = features.topology().parents[node] == kNoNode;
  return (features.shapes().child_counts[node] == 0 ? 1U : 2U) << (is_root ? 2 : 0);
}

// 0 unless the column has a value at exactly the nodes of some classes.
unsigned class_mask(Surroundings& surroundings, const Column& column) {
  const std::uint32_t rows = surroundings.forest().row_count(column.scope);
  if (column.list) return 0;
  if (column.size() == rows) return kEveryRow;
  if (column.scope == Scope::tree || column.size() < rows / 64) return 0;
  unsigned mask = 0;
  for (const std::uint32_t node : column.rows) mask |= class_bit(surroundings.features(), node);
  std::uint32_t covered = 0;
  for (std::uint32_t node = 0; node < rows; ++node) {
    covered += (mask & class_bit(surroundings.features(), node)) != 0 ? 1 : 0;
  }
  return covered == column.size() ? mask : 0;
}

void write_rising(Words numbers, std::string& out) {
  std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
  write_integers(numbers, out);
}

// Each is below `bound`.
Words read_rising(ByteReader& in, std::uint32_t count, std::uint64_t bound, Budget& budget) {
  Words numbers = read_integers(in, count, budget);
  std::uint64_t sum = 0;
  for (std::uint64_t& number : numbers) {
    require(number < bound - sum, "a row or a key is out of range");
    number = sum += number;
  }
  return numbers;
}

// Empty unless the key decides whether a row has a value.
std::string by_keys(Surroundings& surroundings, const Column& column, std::uint32_t key_column) {
  if (key_column == kNoColumn || column.list || column.size() == 0) return {};
  const auto& starts = surroundings.rows_by_key(key_column).starts;
  const Words& key_of_row = surroundings.ready_column(key_column).words;
  Words keys;
  for (const std::uint32_t row : column.rows) {
    if (keys.empty() || keys.back() != key_of_row[row]) keys.push_back(key_of_row[row]);
  }
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  std::uint32_t covered = 0;
  for (const std::uint64_t key : keys) covered += starts[key + 1] - starts[key];
  if (covered != column.size()) return {};
  std::string stored;
  put_byte(stored, kByKeys);
  put_varint(stored, key_column);
  put_varint(stored, keys.size());
  write_rising(std::move(keys), stored);
  return stored;
}

std::string spelled_out(const Column& column, std::uint32_t row_count) {
  std::string stored;
  if (column.size() < row_count / 8) {
    put_byte(stored, kGaps);
    write_rising({column.rows.begin(), column.rows.end()}, stored);
    return stored;
  }
  Words counts(row_count);
  for (const std::uint32_t row : column.rows) ++counts[row];
  put_byte(stored, kCounts);
  write_integers(counts, stored);
  return stored;
}

Rows read_classes(unsigned mask, Surroundings& surroundings, Scope scope, std::uint32_t count) {
  const std::uint32_t row_count = surroundings.forest().row_count(scope);
  require(mask != 0 && (scope == Scope::node || mask == kEveryRow),
          "a column's rows are of no class");
  surroundings.budget().take_work(row_count);
  Rows rows(std::size_t{count} + 1);
  std::uint32_t found = 0;
  for (std::uint32_t row = 0; row < row_count && found <= count; ++row) {
    rows[found] = row;
    found += mask == kEveryRow || (mask & class_bit(surroundings.features(), row)) != 0 ? 1 : 0;
  }
  require(found == count, kWrongCount);
  rows.pop_back();
  return rows;
}

std::uint32_t read_other_column(ByteReader& in, const Surroundings& surroundings, Scope scope) {
  const std::uint32_t number = in.below(kNoColumn, "a column's rows depend on no column");
  require(surroundings.ready_column(number).scope == scope,
          "a column's rows depend on a column of another scope");
  return number;
}

Rows read_by_keys(ByteReader& in, Surroundings& surroundings, Scope scope, std::uint32_t count) {
  const auto& grouped = surroundings.rows_by_key(read_other_column(in, surroundings, scope));
  const std::uint32_t key_count = in.below(std::uint64_t{count} + 1, kWrongCount);
  Rows rows;
  rows.reserve(count);
  for (const std::uint64_t key :
       read_rising(in, key_count, grouped.starts.size() - 1, surroundings.budget())) {
    const auto first = grouped.rows.begin() + grouped.starts[key];
    const auto last = grouped.rows.begin() + grouped.starts[key + 1];
    require(static_cast<std::size_t>(last - first) <= count - rows.size(), kWrongCount);
    rows.insert(rows.end(), first, last);
  }
  surroundings.budget().take_work(count, 16);
  std::stable_sort(rows.begin(), rows.end());
  return rows;
}

Rows read_counts(ByteReader& in, std::uint32_t row_count, std::uint32_t count, Budget& budget) {
  const ScopedMemory scratch(budget, row_count, sizeof(std::uint64_t));
  const Words counts = read_integers(in, row_count, budget);
  Rows rows;
  rows.reserve(count);
  for (std::uint32_t row = 0; row < row_count; ++row) {
    require(counts[row] <= count - rows.size(), kWrongCount);
    rows.insert(rows.end(), counts[row], row);
  }
  return rows;
}

}  // namespace

void write_presence(Surroundings& surroundings, const Column& column, std::uint32_t key_column,
                    std::span<const std::uint32_t> recent, std::string& out) {
  if (const unsigned mask = class_mask(surroundings, column)) return put_byte(out, mask);
  for (const std::uint32_t number : recent) {
    const Column& other = surroundings.ready_column(number);
    if (other.scope != column.scope || other.rows != column.rows) continue;
    put_byte(out, kAsColumn);
    return put_varint(out, number);
  }
  const std::string keyed = by_keys(surroundings, column, key_column);
  if (!keyed.empty() && keyed.size() < column.size() / 8) {
    out += keyed;
    return;
  }
  const std::string plain = spelled_out(column, surroundings.forest().row_count(column.scope));
  out += !keyed.empty() && keyed.size() < plain.size() ? keyed : plain;
}

Rows read_presence(ByteReader& in, Surroundings& surroundings, const ColumnHeader& column,
                   std::uint32_t count) {
  Budget& budget = surroundings.budget();
  const std::uint32_t row_count = surroundings.forest().row_count(column.scope);
  const unsigned coding = in.byte();
  Rows rows;
  if (coding <= kEveryRow) {
    rows = read_classes(coding, surroundings, column.scope, count);
  } else if (coding == kAsColumn) {
    const Column& other =
        surroundings.ready_column(read_other_column(in, surroundings, column.scope));
    require(other.size() == count, kWrongCount);
    rows = other.rows;
  } else if (coding == kByKeys) {
    rows = read_by_keys(in, surroundings, column.scope, count);
  } else if (coding == kGaps) {
    const Words wide = read_rising(in, count, row_count, budget);
    rows.assign(wide.begin(), wide.end());
  } else if (coding == kCounts) {
    rows = read_counts(in, row_count, count, budget);
  } else {
    fail_unknown("presence coding", coding);
  }
  require(rows.size() == count, kWrongCount);
  require(column.list || std::adjacent_find(rows.begin(), rows.end()) == rows.end(),
          "a row has two values in a column that is not a list");
  return rows;
}

}  // namespace treepack
