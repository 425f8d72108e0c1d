// The module treepack_file: a packed file's table of nodes, or of trees.
#include <algorithm>
#include <cstring>
#include <deque>
#include <new>
#include <utility>

#include "errors.h"
#include "extension.h"
#include "file_table/file_rows.h"

namespace treepack::sqlite {
namespace {

std::shared_ptr<PackedFile> open_packed(const std::string& path, const Limits& limits) {
  std::shared_ptr<const RandomSource> source = must(open_file(path.c_str()));
  try {
    return std::make_shared<PackedFile>(std::move(source), TableOptions{{limits}});
  } catch (Refusal& refusal) {
    refusal.error.message = path + ": " + refusal.error.message;
    // The advice that goes with it is for blobs.
    if (refusal.error.remedy == Remedy::recover) refusal.error.remedy = Remedy::none;
    throw;
  }
}

class FileTable : public sqlite3_vtab {
 public:
  FileTable(Connection& connection, const FileArguments& arguments)
      : sqlite3_vtab{},
        connection_(connection),
        scope_(arguments.table),
        changes_of_limits_(connection.changes_of_limits),
        file_(open_packed(arguments.path, connection.limits)),
        columns_(choose_columns(
            file_->reader(), arguments,
            static_cast<std::size_t>(sqlite3_limit(database(), SQLITE_LIMIT_COLUMN, -1)))) {}

  sqlite3* database() const { return connection_.database; }
  Scope scope() const { return scope_; }
  std::string declaration() const { return declaration_of(columns_); }
  int choose_plan(sqlite3_index_info& plan) const {
    return choose_file_plan(plan, columns_, *file_);
  }

  void add_cursor() { ++cursors_; }
  void remove_cursor() {
    if (--cursors_ == 0) scanned_plans_.clear();
  }

  // Null if there are none.
  std::unique_ptr<FileRows> rows_for(int number, const char* plan,
                                     std::span<sqlite3_value*> arguments) {
    if (changes_of_limits_ != connection_.changes_of_limits) {
      file_ = file_->under_limits(connection_.limits);
      changes_of_limits_ = connection_.changes_of_limits;
    }
    FileSearch search = read_file_plan(number, plan, arguments, columns_, *file_);
    if (search.tree.empty()) return nullptr;
    const bool picks_a_tree = search.tree.is_single() && file_->tree_count() > 1;
    if (search.takes_whole_trees() && !picks_a_tree && is_first_scan(plan)) {
      return scanned_rows(*file_, scope_, columns_, search);
    }
    return viewed_rows(file_, scope_, columns_, std::move(search), database());
  }

 private:
  // A scan keeps nothing, so the inner loop of a join turns to the views from its second pass on.
  // Its cursor cannot tell: SQLite opens a new one each time that it runs a subquery.
  bool is_first_scan(const char* plan) {
    constexpr std::size_t kRemembered = 64;
    if (std::ranges::count(scanned_plans_, plan) > 0) return false;
    if (scanned_plans_.size() == kRemembered) scanned_plans_.pop_front();
    scanned_plans_.push_back(plan);
    return true;
  }

  Connection& connection_;
  Scope scope_;
  std::uint64_t changes_of_limits_;  // When `file_` was opened.
  std::shared_ptr<PackedFile> file_;
  std::vector<FileColumn> columns_;
  std::size_t cursors_ = 0;
  std::deque<const void*> scanned_plans_;  // Since there was last no cursor.
};

FileTable& file_table_of(sqlite3_vtab* base) { return *static_cast<FileTable*>(base); }

struct FileCursor : sqlite3_vtab_cursor {
  void advance() {
    if (rows && !rows->advance()) rows.reset();
  }

  std::unique_ptr<FileRows> rows;  // Null at the end.
};

template <class Step>
int with_file_cursor(sqlite3_vtab_cursor* base, Step step) {
  auto& cursor = *static_cast<FileCursor*>(base);
  FileTable& table = file_table_of(base->pVtab);
  Outcome outcome = run_interruptibly(table.database(), [&] { step(cursor); });
  if (outcome.code != SQLITE_OK) cursor.rows.reset();
  return report(std::move(outcome), table);
}

// `words` has the names of the module, the schema and the table, and then the arguments.
int connect_to_file(sqlite3* database, void* share, int count, const char* const* words,
                    sqlite3_vtab** made, char** message) {
  Outcome outcome = run_interruptibly(database, [&] {
    // Any other schema is read from a database, whose author would then choose what is opened.
    if (std::strcmp(words[1], "temp") != 0) {
      refuse("a treepack_file table must be in the temp schema: create virtual table temp.NAME");
    }
    const std::span written(words, static_cast<std::size_t>(count));
    auto table =
        std::make_unique<FileTable>(connection_of(share), read_arguments(written.subspan(3)));
    if (sqlite3_declare_vtab(database, table->declaration().c_str()) != SQLITE_OK) {
      refuse(std::string("the columns cannot be declared: ") + sqlite3_errmsg(database));
    }
    sqlite3_vtab_config(database, SQLITE_VTAB_DIRECTONLY);
    *made = table.release();
  });
  *message = outcome.message.release();
  return outcome.code;
}

// Were xCreate the same function as xConnect, the module's own name would be a table in `main`.
int create_over_file(sqlite3* database, void* share, int count, const char* const* words,
                     sqlite3_vtab** made, char** message) {
  return connect_to_file(database, share, count, words, made, message);
}

int leave_file(sqlite3_vtab* table) {
  delete &file_table_of(table);
  return SQLITE_OK;
}

int plan_for_file(sqlite3_vtab* table, sqlite3_index_info* plan) try {
  return file_table_of(table).choose_plan(*plan);
} catch (const std::bad_alloc&) {
  return SQLITE_NOMEM;
}

int open_file_cursor(sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
  *cursor = new (std::nothrow) FileCursor{};
  if (*cursor != nullptr) file_table_of(table).add_cursor();
  return *cursor != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

int close_file_cursor(sqlite3_vtab_cursor* cursor) {
  file_table_of(cursor->pVtab).remove_cursor();
  delete static_cast<FileCursor*>(cursor);
  return SQLITE_OK;
}

int start_file_rows(sqlite3_vtab_cursor* base, int number, const char* plan, int count,
                    sqlite3_value** arguments) {
  return with_file_cursor(base, [&](FileCursor& cursor) {
    cursor.rows.reset();
    cursor.rows = file_table_of(base->pVtab)
                      .rows_for(number, plan, {arguments, static_cast<std::size_t>(count)});
    cursor.advance();
  });
}

int next_file_row(sqlite3_vtab_cursor* base) {
  return with_file_cursor(base, [](FileCursor& cursor) { cursor.advance(); });
}

int is_past_file_rows(sqlite3_vtab_cursor* cursor) {
  return static_cast<FileCursor*>(cursor)->rows == nullptr;
}

int give_file_column(sqlite3_vtab_cursor* base, sqlite3_context* call, int number) {
  return with_file_cursor(base, [&](const FileCursor& cursor) {
    if (cursor.rows) cursor.rows->give(static_cast<std::size_t>(number), call);
  });
}

// SQLite tells rows apart by it, in an OR and in a RIGHT JOIN.
int give_file_row_id(sqlite3_vtab_cursor* base, sqlite3_int64* id) {
  return with_file_cursor(base, [&](const FileCursor& cursor) {
    *id = cursor.rows ? cursor.rows->tree() : 0;
    if (!cursor.rows || file_table_of(base->pVtab).scope() == Scope::tree) return;
    if (*id > UINT32_MAX) refuse("only the nodes of the first 2^32 trees have a rowid");
    *id = *id << 31 | cursor.rows->node();
  });
}

constexpr sqlite3_module kFileModule{.xCreate = create_over_file,
                                     .xConnect = connect_to_file,
                                     .xBestIndex = plan_for_file,
                                     .xDisconnect = leave_file,
                                     .xDestroy = leave_file,
                                     .xOpen = open_file_cursor,
                                     .xClose = close_file_cursor,
                                     .xFilter = start_file_rows,
                                     .xNext = next_file_row,
                                     .xEof = is_past_file_rows,
                                     .xColumn = give_file_column,
                                     .xRowid = give_file_row_id};

}  // namespace

int register_file_table(const std::shared_ptr<Connection>& connection) {
  return sqlite3_create_module_v2(connection->database, "treepack_file", &kFileModule,
                                  new_share(connection), delete_share);
}

}  // namespace treepack::sqlite
