#include "extension.h"

#include <new>

#include "treepack/export.h"

SQLITE_EXTENSION_INIT1

namespace treepack::sqlite {

using Share = std::shared_ptr<Connection>;

void* new_share(const Share& connection) { return new Share(connection); }
void delete_share(void* share) { delete static_cast<Share*>(share); }
Connection& connection_of(void* share) { return **static_cast<Share*>(share); }

}  // namespace treepack::sqlite

extern "C" TREEPACK_EXPORT int sqlite3_treepack_init(sqlite3* database, char** /*error*/,
                                                     const sqlite3_api_routines* api) {
  SQLITE_EXTENSION_INIT2(api)
  try {
    const auto connection = std::make_shared<treepack::sqlite::Connection>();
    connection->database = database;
    if (const int status = register_functions(connection)) return status;
    if (const int status = register_nodes_table(connection)) return status;
    return register_file_table(connection);
  } catch (const std::bad_alloc&) {
    return SQLITE_NOMEM;
  }
}
