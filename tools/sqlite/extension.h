// What the extension's functions and its table share.
#pragma once

#include <sqlite3ext.h>

#include <string_view>

#include "treepack/error.h"

SQLITE_EXTENSION_INIT3

namespace treepack::sqlite {

// The bytes of a text or a blob, which SQLite keeps until the call returns.
std::string_view bytes_of(sqlite3_value* value);

// For sqlite3_free. Null if the error is, or causes, a lack of memory.
char* describe(const Error& error) noexcept;

int register_nodes_table(sqlite3* database);

}  // namespace treepack::sqlite
