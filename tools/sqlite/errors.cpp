#include "errors.h"

namespace treepack::sqlite {
namespace {

const char* advice_for(Remedy remedy) {
  switch (remedy) {
    case Remedy::raise_limits: return "; treepack_limit(name, value) can raise it";
    case Remedy::recover: return "; text must go through treepack(text) first";
    case Remedy::name_dialect: return "; name the dialect, as in treepack(text, 'newick')";
    case Remedy::name_columns: return "; in a parent table, head the columns id and parent";
    case Remedy::convert: return "; name a format, as in treepack_text(blob, 'json')";
    default: return "";  // SQL has no way to be lenient.
  }
}

char* describe(const Error& error) {
  const char* const cause = error.message.c_str();
  const char* const advice = advice_for(error.remedy);
  if (error.line != 0) {
    return sqlite3_mprintf("treepack: line %llu, column %llu: %s%s", sqlite3_uint64{error.line},
                           sqlite3_uint64{error.column}, cause, advice);
  }
  if (!error.offset) return sqlite3_mprintf("treepack: %s%s", cause, advice);
  return sqlite3_mprintf("treepack: at byte %llu: %s%s", sqlite3_uint64{*error.offset}, cause,
                         advice);
}

}  // namespace

void refuse(std::string message) { throw Refusal({ErrorKind::misuse, std::move(message)}); }

Error too_long(sqlite3* database) {
  return {ErrorKind::buffer_too_small, "needs more than SQLite's limit of " +
                                           std::to_string(length_limit(database)) +
                                           " bytes in a value"};
}

Outcome outcome_of(const Error& error) noexcept {
  if (error.kind == ErrorKind::cancelled) return {SQLITE_INTERRUPT, nullptr};
  char* const message = error.kind == ErrorKind::no_memory ? nullptr : describe(error);
  if (message == nullptr) return {SQLITE_NOMEM, nullptr};
  return {error.kind == ErrorKind::buffer_too_small ? SQLITE_TOOBIG : SQLITE_ERROR,
          std::unique_ptr<char, Outcome::Free>(message)};
}

// sqlite3_is_interrupted came only in 3.41. In every version an interrupt also stops statements
// that begin while the interrupted one runs, and an empty one reaches no authorizer or trace.
bool is_interrupted(sqlite3* database) {
  sqlite3_stmt* none = nullptr;
  return sqlite3_prepare_v2(database, " ", -1, &none, nullptr) == SQLITE_INTERRUPT;
}

void report(const Outcome& outcome, sqlite3_context* call) {
  if (outcome.code == SQLITE_OK) return;
  if (outcome.code == SQLITE_NOMEM) return sqlite3_result_error_nomem(call);
  if (outcome.message) sqlite3_result_error(call, outcome.message.get(), -1);
  sqlite3_result_error_code(call, outcome.code);
}

int report(Outcome outcome, sqlite3_vtab& table) {
  if (outcome.code == SQLITE_OK) return SQLITE_OK;
  sqlite3_free(table.zErrMsg);
  table.zErrMsg = outcome.message.release();
  return outcome.code;
}

}  // namespace treepack::sqlite
