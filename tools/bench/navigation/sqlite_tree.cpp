#include "sqlite_tree.h"

#include "base/failure.h"

namespace treepack::bench {
namespace {

void bind_text(sqlite3_stmt* statement, int place, std::string_view text) {
  sqlite3_bind_text(statement, place, text.data(), static_cast<int>(text.size()), SQLITE_STATIC);
}

}  // namespace

SqliteTree::SqliteTree(const Batch& nodes) {
  sqlite3* opened = nullptr;
  sqlite3_open(":memory:", &opened);
  database_.reset(opened);
  step(prepare(
      "create table nodes(node integer primary key, parent integer, label text, length real)"));
  step(prepare("begin"));
  const Statement insert = prepare("insert into nodes values (?, ?, ?, ?)");
  const std::span parents = nodes[2].numbers<std::int32_t>();
  const std::span lengths = nodes.back().numbers<double>();
  for (std::size_t node = 0; node < parents.size(); ++node) {
    sqlite3_reset(insert.get());
    sqlite3_clear_bindings(insert.get());
    sqlite3_bind_int64(insert.get(), 1, static_cast<std::int64_t>(node));
    if (node > 0) sqlite3_bind_int(insert.get(), 2, parents[node]);
    if (!nodes[3].is_null(node)) bind_text(insert.get(), 3, nodes[3].bytes(node));
    if (!lengths.empty()) sqlite3_bind_double(insert.get(), 4, lengths[node]);
    step(insert);
  }
  step(prepare("create index labels on nodes(label) where label is not null"));
  step(prepare("commit"));
  lineage_ = prepare(
      "with recursive up(node, parent) as (select node, parent from nodes where label = ? "
      "union all select nodes.node, nodes.parent from up join nodes on nodes.node = up.parent) "
      "select node from up");
}

SqliteTree::Statement SqliteTree::prepare(const char* sql) const {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr) != SQLITE_OK) {
    fail(ErrorKind::io, sqlite3_errmsg(database_.get()));
  }
  return {statement, sqlite3_finalize};
}

bool SqliteTree::step(const Statement& statement) const {
  const int status = sqlite3_step(statement.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE)
    fail(ErrorKind::io, sqlite3_errmsg(database_.get()));
  return status == SQLITE_ROW;
}

double SqliteTree::bytes() const {
  const Statement size =
      prepare("select page_count * page_size from pragma_page_count, pragma_page_size");
  step(size);
  return sqlite3_column_double(size.get(), 0);
}

std::int64_t SqliteTree::sum_of_lineage(std::string_view label) const {
  sqlite3_reset(lineage_.get());
  bind_text(lineage_.get(), 1, label);
  std::int64_t sum = 0;
  while (step(lineage_)) sum += sqlite3_column_int64(lineage_.get(), 0);
  return sum;
}

}  // namespace treepack::bench
