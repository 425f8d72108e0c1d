#include "read/table/table_forest.h"

#include <numeric>
#include <set>

#include "base/string_pool.h"
#include "read/table/names.h"

namespace treepack {
namespace {

using Groups = std::vector<std::uint32_t>;

class ForestFinder {
 public:
  ForestFinder(Scanner& in, const TableHeader& header, KeyColumns keys, TableCells& table)
      : in_(in), header_(header), keys_(keys), table_(table) {}

  RowLinks find() {
    try {
      links_ = link_rows(in_, table_, keys_);
    } catch (const SyntaxFault&) {
      if (keys_.is_guess || !link_within_trees()) throw;
    }
    if (keys_.is_guess) {
      in_.warn(header_.begin,
               "it is a guess that " + name_of(keys_.parent) + " holds parents, and " +
                   name_of(keys_.id) + " their ids",
               Remedy::name_columns);
    }
    if (is_edge_list()) {
      add_implied_roots();
      links_ = link_rows(in_, table_, keys_, groups_);
    }
    return std::move(links_);
  }

 private:
  std::string name_of(std::size_t column) const { return quoted_excerpt(header_.names[column]); }

  // A column that is not named for trees must leave no parent without a row, or any would do.
  bool link_within_trees() {
    constexpr std::size_t kMostTrials = 8;
    std::vector<std::size_t> columns(table_.columns.size());
    std::iota(columns.begin(), columns.end(), 0);
    std::erase_if(columns, [&](std::size_t column) {
      return column == keys_.id || column == keys_.parent ||
             table_.columns[column].size() != table_.row_count();
    });
    std::ranges::stable_partition(
        columns, [&](std::size_t column) { return names_tree(header_.names[column]); });
    columns.resize(std::min(columns.size(), kMostTrials));
    for (const std::size_t column : columns) {
      const bool is_named = names_tree(header_.names[column]);
      if (!try_groups(groups_by(column)) || (links_.orphans > 0 && !is_named)) continue;
      if (!is_named)
        in_.warn(header_.begin, "ids repeat, so they are taken to count within each " +
                                    name_of(column) + "; to choose another column, head it 'tree'");
      return true;
    }
    if (!try_groups(groups_from_roots()) || links_.orphans > 0) return false;
    in_.warn(header_.begin,
             "ids repeat, so each root is taken to start a tree; to choose otherwise, add a column "
             "'tree'");
    return true;
  }

  bool try_groups(Groups groups) {
    groups_ = std::move(groups);
    return in_.look_ahead([&] { links_ = link_rows(in_, table_, keys_, groups_); });
  }

  Groups groups_by(std::size_t column) const {
    StringPool values;
    Groups groups;
    groups.reserve(table_.row_count());
    for (const Token& cell : table_.columns[column])
      groups.push_back(values.intern(in_.text(cell)));
    return groups;
  }

  Groups groups_from_roots() const {
    Groups groups(table_.row_count(), 1);
    for (const Token& cell : table_.columns[keys_.parent]) {
      if (!marks_missing_value(in_.text(cell)) && in_.text(cell) != "-1") groups[cell.row] = 0;
    }
    std::partial_sum(groups.begin(), groups.end(), groups.begin());
    return groups;
  }

  // Its rows are edges, so each has a parent. Under such headers, 0 and "root" are nodes and not
  // marks if they come first in their rows, or have several children.
  bool is_edge_list() const {
    const std::string& ids = header_.names[keys_.id];
    const bool has_names = header_.rows_begin != header_.begin;
    if (has_names ? !names_edge_end(ids) && !names_edge_start(ids) : !keys_.is_guess) return false;
    const std::vector<Token>& parents = table_.columns[keys_.parent];
    const std::vector<Token>& children = table_.columns[keys_.id];
    if (parents.size() != table_.row_count() || children.size() != parents.size()) return false;
    for (const Token& cell : parents) {
      if (links_.parents[cell.row] != kNoNode) continue;
      const std::string_view text = without_point_zero(in_.text(cell));
      if (marks_missing_value(text) || text == "-1" || text == in_.text(children[cell.row]))
        return false;
    }
    return links_.orphans > 0 ||
           (has_names && (keys_.parent < keys_.id || links_.shapes.tree_count() > 1));
  }

  void add_implied_roots() {
    std::set<std::pair<std::uint32_t, std::string_view>> added;
    for (const Token& cell : table_.columns[keys_.parent]) {
      if (links_.parents[cell.row] != kNoNode) continue;
      const std::uint32_t group = groups_.empty() ? 0 : groups_[cell.row];
      if (!added.emplace(group, in_.text(cell)).second) continue;
      if (table_.row_count() == kMaxNodes)
        fail(ErrorKind::over_limit, "the table has too many rows");
      table_.columns[keys_.id].emplace_back(cell).row = table_.row_count();
      table_.row_begins.push_back(static_cast<std::uint32_t>(table_.end));
      ++table_.implied_rows;
      if (!groups_.empty()) groups_.push_back(group);
    }
  }

  Scanner& in_;
  const TableHeader& header_;
  KeyColumns keys_;
  TableCells& table_;
  Groups groups_;
  RowLinks links_;
};

}  // namespace

RowLinks find_forest(Scanner& in, const TableHeader& header, KeyColumns keys, TableCells& table) {
  return ForestFinder(in, header, keys, table).find();
}

}  // namespace treepack
