// What the extension keeps for a connection, and the parts that it registers there.
#pragma once

#include <cstdint>
#include <memory>

#include "blob_cache.h"
#include "sql_value.h"
#include "treepack/limits.h"

namespace treepack::sqlite {

// SQLite lets one thread at a time into a connection, so nothing here is locked.
struct Connection {
  sqlite3* database = nullptr;
  Limits limits;
  std::uint64_t changes_of_limits = 0;
  BlobCache cache;
};

// The user data of a function or a module. Each holds a share, since any can be replaced alone.
void* new_share(const std::shared_ptr<Connection>& connection);
void delete_share(void* share);
Connection& connection_of(void* share);

int register_functions(const std::shared_ptr<Connection>& connection);
int register_nodes_table(const std::shared_ptr<Connection>& connection);
int register_file_table(const std::shared_ptr<Connection>& connection);

}  // namespace treepack::sqlite
