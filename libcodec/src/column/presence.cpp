// Format: columns.md, "Presence".

#include "column/presence.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/flat_map.h"
#include "base/tabulate.h"
#include "column/integers.h"

namespace treepack {
namespace {

using Rows = std::vector<std::uint32_t>;

enum PresenceCoding : unsigned { kEveryRow = 15, kAsColumn, kByKeys, kGaps, kCounts };

constexpr const char* kWrongCount = "a column's rows are not as many as its values";
constexpr const char* kNoSuchColumn = "a column's rows depend on no column";

// The bits of a mask of classes.
enum NodeClass : unsigned {
  kLeafClass = 1,
  kInnerClass = 2,
  kRootLeafClass = 4,
  kRootInnerClass = 8
};

// How many of some nodes are in each class, in the order of the bits.
struct ClassCounts {
  ClassCounts(std::uint32_t nodes, std::uint32_t with_children)
      : counts{nodes - with_children, with_children} {}

  // For a node that has been counted as if it were no root.
  void note_root(std::uint32_t children) {
    --counts[children == 0 ? 0 : 1];
    ++counts[children == 0 ? 2 : 3];
  }

  std::array<std::uint32_t, 4> counts;
};

// 0 unless the column has a value at exactly the nodes of some classes.
unsigned class_mask(BlockSoFar& so_far, const Column& column) {
  const std::uint32_t rows = so_far.forest().row_count(column.scope);
  if (column.list) return 0;
  if (column.size() == rows) return kEveryRow;
  if (column.scope == Scope::tree || column.size() <= rows / 64) return 0;
  const Shapes& shapes = so_far.forest().shapes;
  const std::vector<std::uint32_t>& children = shapes.child_counts;
  std::uint32_t inner_nodes = 0;
  for (const std::uint32_t count : children) inner_nodes += count != 0 ? 1 : 0;
  std::uint32_t inner_rows = 0;
  for (const std::uint32_t row : column.rows) inner_rows += children[row] != 0 ? 1 : 0;
  ClassCounts all(rows, inner_nodes);
  ClassCounts present(column.size(), inner_rows);

  auto next = column.rows.begin();
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const std::uint32_t root = shapes.tree_starts[tree];
    const std::uint32_t end = shapes.tree_starts[tree + 1];
    if (root == end) continue;
    all.note_root(children[root]);
    if (next != column.rows.end() && *next == root) present.note_root(children[root]);
    next = std::lower_bound(
        next, next + std::min<std::ptrdiff_t>(end - root, column.rows.end() - next), end);
  }

  unsigned mask = 0;
  for (unsigned bit = 0; bit < all.counts.size(); ++bit) {
    if (present.counts[bit] == 0) continue;
    if (present.counts[bit] != all.counts[bit]) return 0;
    mask |= 1U << bit;
  }
  return mask;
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
std::string by_keys(BlockSoFar& so_far, const Column& column, std::uint32_t key_column) {
  if (key_column == kNoColumn || column.list || column.size() == 0) return {};
  const auto& starts = so_far.rows_by_key(key_column).starts;
  const Words& key_of_row = so_far.ready_column(key_column).words;
  FlatMap seen;
  Words keys;
  std::uint32_t covered = 0;
  for (const std::uint32_t row : column.rows) {
    const std::uint64_t key = key_of_row[row];
    if (seen.number(key) < keys.size()) continue;
    keys.push_back(key);
    covered += starts[key + 1] - starts[key];
    if (covered > column.size()) return {};
  }
  std::sort(keys.begin(), keys.end());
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

Rows read_classes(unsigned mask, BlockSoFar& so_far, Scope scope, std::uint32_t count) {
  const std::uint32_t row_count = so_far.forest().row_count(scope);
  require(mask != 0 && (scope == Scope::node || mask == kEveryRow),
          "a column's rows are of no class");
  require(count <= row_count, kWrongCount);
  so_far.budget().take_work(row_count);
  if (mask == kEveryRow) {
    require(row_count == count, kWrongCount);
    return tabulate<std::uint32_t>(count, [](std::size_t row) { return row; });
  }
  const Shapes& shapes = so_far.forest().shapes;
  const std::uint32_t* const children = shapes.child_counts.data();
  const std::array<std::uint32_t, 2> is_taken = {(mask & kLeafClass) != 0,
                                                 (mask & kInnerClass) != 0};
  // Each node is written, and kept if it is taken, since no branch predictor could tell which are.
  Rows rows(std::size_t{count} + 1);
  std::size_t found = 0;
  for (std::uint32_t tree = 0; tree < shapes.tree_count(); ++tree) {
    const std::uint32_t root = shapes.tree_starts[tree];
    const std::uint32_t end = shapes.tree_starts[tree + 1];
    if (root == end) continue;
    rows[found] = root;
    found += (mask & (children[root] == 0 ? kRootLeafClass : kRootInnerClass)) != 0 ? 1 : 0;
    for (std::size_t node = root + 1; node < end && found <= count;) {
      // So many nodes cannot overfill `rows`.
      for (const std::size_t stop = std::min(node + (count + 1 - found), std::size_t{end});
           node < stop; ++node) {
        rows[found] = static_cast<std::uint32_t>(node);
        found += is_taken[children[node] != 0];
      }
    }
    require(found <= count, kWrongCount);
  }
  require(found == count, kWrongCount);
  rows.pop_back();
  return rows;
}

std::uint32_t read_other_column(ByteReader& in, const BlockSoFar& so_far, Scope scope) {
  const std::uint32_t number = in.below(kNoColumn, kNoSuchColumn);
  require(so_far.column_with_rows(number).scope == scope,
          "a column's rows depend on a column of another scope");
  return number;
}

// Rows that are distinct, and not too sparse, are sorted by way of a bit for each.
void sort_rows(Rows& rows, std::uint32_t row_count) {
  if (rows.size() < row_count / 64) return std::sort(rows.begin(), rows.end());
  Words bits(row_count / 64 + 1);
  for (const std::uint32_t row : rows) {
    const std::uint64_t bit = std::uint64_t{1} << row % 64;
    if ((bits[row / 64] & bit) != 0) return std::sort(rows.begin(), rows.end());
    bits[row / 64] |= bit;
  }
  std::uint32_t* next = rows.data();
  for (std::uint32_t word = 0; word < bits.size(); ++word) {
    for (std::uint64_t rest = bits[word]; rest != 0; rest &= rest - 1) {
      *next++ = word * 64 + static_cast<std::uint32_t>(std::countr_zero(rest));
    }
  }
}

Rows read_by_keys(ByteReader& in, BlockSoFar& so_far, Scope scope, std::uint32_t count) {
  const auto& grouped = so_far.rows_by_key(read_other_column(in, so_far, scope));
  const std::uint32_t key_count = in.below(std::uint64_t{count} + 1, kWrongCount);
  Rows rows;
  rows.reserve(count);
  for (const std::uint64_t key :
       read_rising(in, key_count, grouped.starts.size() - 1, so_far.budget())) {
    const auto first = grouped.rows.begin() + grouped.starts[key];
    const auto last = grouped.rows.begin() + grouped.starts[key + 1];
    require(static_cast<std::size_t>(last - first) <= count - rows.size(), kWrongCount);
    rows.insert(rows.end(), first, last);
  }
  so_far.budget().take_work(count, 16);
  if (key_count > 1) sort_rows(rows, static_cast<std::uint32_t>(grouped.rows.size()));
  return rows;
}

Rows read_counts(ByteReader& in, std::uint32_t row_count, std::uint32_t count, Budget& budget) {
  const ScopedMemory scratch(budget, row_count, sizeof(std::uint64_t));
  const Words counts = read_integers(in, row_count, budget);
  Rows rows;
  rows.reserve(count);
  for (std::uint32_t row = 0; row < row_count; ++row) {
    require(counts[row] <= count - rows.size(), kWrongCount);
    for (std::uint64_t left = counts[row]; left > 0; --left) rows.push_back(row);
  }
  return rows;
}

}  // namespace

void write_presence(BlockSoFar& so_far, const Column& column, std::uint32_t key_column,
                    std::span<const std::uint32_t> recent, std::string& out) {
  if (const unsigned mask = class_mask(so_far, column)) return put_byte(out, mask);
  for (const std::uint32_t number : recent) {
    const Column& other = so_far.ready_column(number);
    if (other.scope != column.scope || other.rows != column.rows) continue;
    put_byte(out, kAsColumn);
    return put_varint(out, number);
  }
  const std::string keyed = by_keys(so_far, column, key_column);
  if (!keyed.empty() && keyed.size() < column.size() / 8) {
    out += keyed;
    return;
  }
  const std::string plain = spelled_out(column, so_far.forest().row_count(column.scope));
  out += !keyed.empty() && keyed.size() < plain.size() ? keyed : plain;
}

void add_needs_of_presence(ByteReader in, std::vector<ColumnNeed>& needs) {
  const unsigned coding = in.byte();
  if (coding != kAsColumn && coding != kByKeys) return;
  needs.push_back({in.below(kNoColumn, kNoSuchColumn), coding == kAsColumn});
}

Rows read_presence(ByteReader& in, BlockSoFar& so_far, const ColumnHeader& column,
                   std::uint32_t count) {
  Budget& budget = so_far.budget();
  const std::uint32_t row_count = so_far.forest().row_count(column.scope);
  const unsigned coding = in.byte();
  if (coding <= kEveryRow) return read_classes(coding, so_far, column.scope, count);
  Rows rows;
  if (coding == kAsColumn) {
    const Column& other = so_far.column_with_rows(read_other_column(in, so_far, column.scope));
    require(other.size() == count, kWrongCount);
    rows = other.rows;
  } else if (coding == kByKeys) {
    rows = read_by_keys(in, so_far, column.scope, count);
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
