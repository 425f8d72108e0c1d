// The table-valued function treepack_nodes(blob).
#include <new>
#include <optional>

#include "base/failure.h"
#include "extension.h"
#include "node_rows.h"

namespace treepack::sqlite {
namespace {

constexpr const char* kDeclaration =
    "CREATE TABLE x(id INTEGER, parent INTEGER, depth INTEGER, \"values\" TEXT, tree INTEGER, "
    "position INTEGER, packed HIDDEN)";
enum TableColumn { kId, kParent, kDepth, kValues, kTree, kPosition, kPacked };

struct Cursor : sqlite3_vtab_cursor {
  std::optional<NodeRows> rows;
};

Cursor& cursor_of(sqlite3_vtab_cursor* base) { return *static_cast<Cursor*>(base); }

template <class Step>
int attempt(sqlite3_vtab_cursor* base, Step step) {
  const Status status = guarded([&] { step(cursor_of(base).rows); });
  if (status) return SQLITE_OK;
  cursor_of(base).rows.reset();
  sqlite3_free(base->pVtab->zErrMsg);
  base->pVtab->zErrMsg = describe(status.error());
  return base->pVtab->zErrMsg != nullptr ? SQLITE_ERROR : SQLITE_NOMEM;
}

int connect(sqlite3* database, void*, int, const char* const*, sqlite3_vtab** table, char**) {
  if (const int status = sqlite3_declare_vtab(database, kDeclaration)) return status;
  sqlite3_vtab_config(database, SQLITE_VTAB_INNOCUOUS);
  *table = new (std::nothrow) sqlite3_vtab{};
  return *table != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

int disconnect(sqlite3_vtab* table) {
  delete table;
  return SQLITE_OK;
}

// The only plan is the one in which the blob is known.
int best_index(sqlite3_vtab* table, sqlite3_index_info* plan) {
  bool has_argument = false;
  for (int at = 0; at < plan->nConstraint; ++at) {
    const auto& constraint = plan->aConstraint[at];
    if (constraint.iColumn != kPacked || constraint.op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
    has_argument = true;
    if (constraint.usable == 0) continue;
    plan->aConstraintUsage[at] = {1, 1};
    plan->estimatedCost = 100;
    plan->estimatedRows = 100;
    return SQLITE_OK;
  }
  if (has_argument) return SQLITE_CONSTRAINT;
  sqlite3_free(table->zErrMsg);
  table->zErrMsg = sqlite3_mprintf("treepack_nodes needs a blob as its argument");
  return SQLITE_ERROR;
}

int open_cursor(sqlite3_vtab*, sqlite3_vtab_cursor** cursor) {
  *cursor = new (std::nothrow) Cursor{};
  return *cursor != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

int close_cursor(sqlite3_vtab_cursor* cursor) {
  delete &cursor_of(cursor);
  return SQLITE_OK;
}

int start(sqlite3_vtab_cursor* cursor, int, const char*, int, sqlite3_value** arguments) {
  return attempt(cursor, [&](std::optional<NodeRows>& rows) {
    rows.reset();
    if (sqlite3_value_type(arguments[0]) != SQLITE_NULL) rows.emplace(bytes_of(arguments[0]));
  });
}

int next(sqlite3_vtab_cursor* cursor) {
  return attempt(cursor, [](std::optional<NodeRows>& rows) { rows->advance(); });
}

int at_end(sqlite3_vtab_cursor* cursor) {
  const std::optional<NodeRows>& rows = cursor_of(cursor).rows;
  return !rows || rows->done();
}

int column(sqlite3_vtab_cursor* cursor, sqlite3_context* call, int number) {
  const NodeRow& row = cursor_of(cursor).rows->row();
  const auto give = [&](std::optional<std::uint64_t> value) {
    if (value) sqlite3_result_int64(call, static_cast<sqlite3_int64>(*value));
  };
  switch (number) {
    case kId: give(row.id); break;
    case kParent: give(row.parent); break;
    case kDepth: give(row.depth); break;
    case kTree: give(row.tree); break;
    case kPosition: give(row.position); break;
    case kValues:
      sqlite3_result_text64(call, row.values.data(), row.values.size(), SQLITE_TRANSIENT,
                            SQLITE_UTF8);
      break;
    default: break;
  }
  return SQLITE_OK;
}

int row_id(sqlite3_vtab_cursor* cursor, sqlite3_int64* id) {
  *id = static_cast<sqlite3_int64>(cursor_of(cursor).rows->row().id);
  return SQLITE_OK;
}

constexpr sqlite3_module kModule{.xConnect = connect,
                                 .xBestIndex = best_index,
                                 .xDisconnect = disconnect,
                                 .xOpen = open_cursor,
                                 .xClose = close_cursor,
                                 .xFilter = start,
                                 .xNext = next,
                                 .xEof = at_end,
                                 .xColumn = column,
                                 .xRowid = row_id};

}  // namespace

int register_nodes_table(sqlite3* database) {
  return sqlite3_create_module(database, "treepack_nodes", &kModule, nullptr);
}

}  // namespace treepack::sqlite
