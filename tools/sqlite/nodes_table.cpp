// The table-valued function treepack_nodes(blob).
#include <algorithm>
#include <cstdint>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "errors.h"
#include "extension.h"
#include "node_rows.h"
#include "search_plan.h"

namespace treepack::sqlite {
namespace {

constexpr const char* kDeclaration =
    "CREATE TABLE x(id INTEGER, parent INTEGER, depth INTEGER, \"values\" TEXT, tree INTEGER, "
    "position INTEGER, packed BLOB HIDDEN)";

struct Table : sqlite3_vtab {
  Connection* connection = nullptr;
};

// Where a cursor's blob came from.
struct Origin {
  bool operator==(const Origin&) const = default;

  const char* plan = nullptr;
  const char* address = nullptr;
  std::size_t size = 0;
};

struct Cursor : sqlite3_vtab_cursor {
  Connection& connection() const { return *static_cast<Table*>(pVtab)->connection; }

  std::shared_ptr<PackedBlob> blob;
  int blob_type = SQLITE_BLOB;
  Origin origin;
  std::optional<bool> is_one_stream;  // Of `blob`, once it has been asked.
  std::optional<NodeRows> rows;
};

Cursor& cursor_of(sqlite3_vtab_cursor* base) { return *static_cast<Cursor*>(base); }

// Whether the cursor is known to hold this argument already. Comparing all the bytes for each outer
// row would make a join quadratic, and literals and parameters last as long as the cursor does.
bool holds(Cursor& cursor, const Search& search, const Origin& origin) {
  if (!cursor.blob || origin.plan != cursor.origin.plan) return false;
  if (search.blob_is_literal) return true;
  if (origin != cursor.origin || sqlite3_value_frombind(search.blob) == 0) return false;
  // A copy of another parameter could have come to the same address. A stream ends with a checksum
  // of its blocks' checksums, which tells them apart, but says nothing of the streams before it.
  if (!cursor.is_one_stream) {
    constexpr std::string_view kStreamMagic = "\x89TPK";
    cursor.is_one_stream =
        cursor.blob->bytes().view().find(kStreamMagic, 1) == std::string_view::npos;
  }
  if (!*cursor.is_one_stream) return false;
  constexpr std::size_t kEnding = 256;
  const std::string_view bytes(origin.address, origin.size);
  return cursor.blob->bytes().view().ends_with(
      bytes.substr(bytes.size() - std::min(bytes.size(), kEnding)));
}

void start_search(Cursor& cursor, const Search& search, const char* plan) {
  if (search.blob == nullptr) return;
  cursor.blob_type = sqlite3_value_type(search.blob);
  const std::string_view bytes = bytes_of(search.blob);
  const Origin origin{plan, bytes.data(), bytes.size()};
  if (!holds(cursor, search, origin)) {
    cursor.blob.reset();
    cursor.blob = cursor.connection().cache.open(bytes, cursor.connection().limits);
    cursor.origin = origin;
    cursor.is_one_stream.reset();
  }
  cursor.rows.emplace(*cursor.blob, search);
}

template <class Step>
int attempt(sqlite3_vtab_cursor* base, Step step) {
  Cursor& cursor = cursor_of(base);
  Outcome outcome = run_interruptibly(cursor.connection().database, [&] { step(cursor); });
  if (outcome.code != SQLITE_OK) cursor.rows.reset();
  return report(std::move(outcome), *base->pVtab);
}

int connect(sqlite3* database, void* share, int, const char* const*, sqlite3_vtab** table, char**) {
  if (const int status = sqlite3_declare_vtab(database, kDeclaration)) return status;
  sqlite3_vtab_config(database, SQLITE_VTAB_INNOCUOUS);
  *table = new (std::nothrow) Table{{}, &connection_of(share)};
  return *table != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

int disconnect(sqlite3_vtab* table) {
  delete static_cast<Table*>(table);
  return SQLITE_OK;
}

int best_index(sqlite3_vtab*, sqlite3_index_info* plan) try {
  return choose_plan(*plan);
} catch (const std::bad_alloc&) {
  return SQLITE_NOMEM;
}

int open_cursor(sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
  *cursor = new (std::nothrow) Cursor{};
  if (*cursor == nullptr) return SQLITE_NOMEM;
  static_cast<Table*>(table)->connection->cache.add_cursor();
  return SQLITE_OK;
}

int close_cursor(sqlite3_vtab_cursor* cursor) {
  cursor_of(cursor).connection().cache.remove_cursor();
  delete &cursor_of(cursor);
  return SQLITE_OK;
}

int start(sqlite3_vtab_cursor* base, int number, const char* plan, int count,
          sqlite3_value** arguments) {
  return attempt(base, [&](Cursor& cursor) {
    cursor.rows.reset();
    const std::span given(arguments, static_cast<std::size_t>(count));
    start_search(cursor, read_plan(number, plan, given), plan);
  });
}

int next(sqlite3_vtab_cursor* base) {
  return attempt(base, [](Cursor& cursor) {
    if (cursor.rows) cursor.rows->advance();
  });
}

int at_end(sqlite3_vtab_cursor* cursor) {
  const std::optional<NodeRows>& rows = cursor_of(cursor).rows;
  return !rows || rows->done();
}

void give_column(const Cursor& cursor, int number, sqlite3_context* call) {
  if (!cursor.rows) return;
  const NodeRows& row = *cursor.rows;
  switch (number) {
    case kId: return sqlite3_result_int64(call, row.id());
    case kDepth: return sqlite3_result_int64(call, row.depth());
    case kTree: return sqlite3_result_int64(call, row.tree());
    case kPosition: return sqlite3_result_int64(call, row.position());
    case kParent:
      if (const std::optional<std::int64_t> id = row.parent()) sqlite3_result_int64(call, *id);
      return;
    case kValues: {
      const std::string json = row.values(cursor.connection().database);
      return sqlite3_result_text64(call, json.data(), json.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
    }
    default: return cursor.blob->bytes().give(call, cursor.blob_type);
  }
}

int column(sqlite3_vtab_cursor* base, sqlite3_context* call, int number) {
  return attempt(base, [&](const Cursor& cursor) { give_column(cursor, number, call); });
}

int row_id(sqlite3_vtab_cursor* cursor, sqlite3_int64* id) {
  const std::optional<NodeRows>& rows = cursor_of(cursor).rows;
  *id = rows ? rows->id() : 0;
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

int register_nodes_table(const std::shared_ptr<Connection>& connection) {
  return sqlite3_create_module_v2(connection->database, "treepack_nodes", &kModule,
                                  new_share(connection), delete_share);
}

}  // namespace treepack::sqlite
