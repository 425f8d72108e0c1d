// How work in the extension fails or is interrupted, and how SQLite is told.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <string>
#include <utility>

#include "sql_value.h"
#include "treepack/error.h"
#include "treepack/progress.h"

namespace treepack::sqlite {

// Unwinds to `run_interruptibly`.
struct Refusal : std::exception {
  explicit Refusal(Error cause) : error(std::move(cause)) {}
  Error error;
};

[[noreturn]] void refuse(std::string message);
// For a value that would pass the connection's length limit.
Error too_long(sqlite3* database);

template <class T>
T must(Result<T> result) {
  if (!result) throw Refusal(result.error());
  return *std::move(result);
}

struct Outcome {
  struct Free {
    void operator()(char* text) const { sqlite3_free(text); }
  };

  int code = SQLITE_OK;
  std::unique_ptr<char, Free> message;  // Null where the code says it all.
};

Outcome outcome_of(const Error& error) noexcept;
bool is_interrupted(sqlite3* database);

// The edge of the extension. Calls that `work` makes to the library stop at sqlite3_interrupt.
template <class Work>
Outcome run_interruptibly(sqlite3* database, Work&& work) noexcept {
  try {
    const ProgressScope scope([database](const Progress&) { return !is_interrupted(database); });
    work();
    return {};
  } catch (const Refusal& refusal) {
    return outcome_of(refusal.error);
  } catch (const std::exception&) {
    // Containers throw nothing else here.
    return {SQLITE_NOMEM, nullptr};
  }
}

// Makes a failure the call's result.
void report(const Outcome& outcome, sqlite3_context* call);
// Leaves a failure's message with the table, and gives the code that its method is to return.
int report(Outcome outcome, sqlite3_vtab& table);

}  // namespace treepack::sqlite
