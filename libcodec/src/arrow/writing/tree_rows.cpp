#include "arrow/writing/tree_rows.h"

#include <string>

namespace treepack::writing {

TreeRows::TreeRows(ImportedStream& stream)
    : table_(stream),
      tree_column_(table_.take_key("tree")),
      count_column_(table_.take_optional_key("nodes")) {}

bool TreeRows::next_row() {
  if (batch_ && next_row_ == batch_->end_row) batch_.reset();
  if (!batch_) batch_ = table_.next_batch();
  if (!batch_) return false;
  ++next_row_;
  tree_ = key_in(tree_column_);
  if (tree_.is_null()) table_.refuse_row(row().begin, "the tree is null");
  if (!trees_seen_.insert(tree_)) {
    table_.refuse_row(row().begin, "tree " + tree_.text() + " has an earlier row too");
  }
  return true;
}

void TreeRows::check_count(const TreeKeys* upcoming) const {
  const Key stated = count_column_ ? key_in(*count_column_) : Key{};
  const bool is_upcoming = upcoming != nullptr && upcoming->tree == tree_;
  const std::uint64_t count = is_upcoming ? upcoming->nodes.size() : 0;
  if (stated.is_null() || stated == Key::of(count)) return;
  std::string fault =
      "'nodes' is " + stated.text() + " for tree " + tree_.text() + ", but the table of nodes has ";
  if (upcoming == nullptr || is_upcoming) {
    fault += std::to_string(count);
  } else {
    fault += "tree " + upcoming->tree.text() + " next, at row " +
             std::to_string(upcoming->first_row) +
             "; the tables must have their trees in one order";
  }
  table_.refuse_row(row().begin, fault);
}

Key TreeRows::key_in(std::size_t column) const {
  Key key;
  table_.read_cells(row(), column,
                    [&](std::uint64_t cell) { key = key_at(batch_->columns[column][0], cell); });
  return key;
}

}  // namespace treepack::writing
