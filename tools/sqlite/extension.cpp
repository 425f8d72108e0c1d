// The SQL functions treepack, treepack_text and treepack_count. A blob is a whole .trpk file.
#include "extension.h"

#include <new>
#include <string>

#include "base/budget.h"
#include "base/failure.h"
#include "base/unicode.h"
#include "block/head.h"
#include "file/frame_reader.h"
#include "treepack/pack_text.h"
#include "treepack/unpack_text.h"

SQLITE_EXTENSION_INIT1

namespace treepack::sqlite {
namespace {

// Stops at the longest value that the connection allows, since a small blob can hold much text.
class ValueSink final : public Sink {
 public:
  explicit ValueSink(sqlite3_context* call)
      : limit_(static_cast<std::size_t>(
            sqlite3_limit(sqlite3_context_db_handle(call), SQLITE_LIMIT_LENGTH, -1))) {}

  Status write(std::string_view more) override {
    return guarded([&] {
      Budget::check(bytes_.size() + more.size(), "bytes in an SQL value", limit_);
      bytes_ += more;
    });
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::size_t limit_;
  std::string bytes_;
};

// `option` is the second argument, or empty.
using Body = void(sqlite3_context* call, Source& input, std::string_view option);

void pack(sqlite3_context* call, Source& text, std::string_view dialect) {
  PackOptions options;
  // A query decodes a blob each time that it meets it.
  options.modelled = false;
  options.from = dialect;
  ValueSink packed(call);
  unwrap(pack_text(text, packed, options));
  sqlite3_result_blob64(call, packed.bytes().data(), packed.bytes().size(), SQLITE_TRANSIENT);
}

void unpack(sqlite3_context* call, Source& packed, std::string_view format) {
  ValueSink text(call);
  unwrap(unpack_text(packed, text, {.to = std::string(format)}));
  const std::string& bytes = text.bytes();
  if (is_utf8(bytes) && bytes.find('\0') == std::string::npos) {
    sqlite3_result_text64(call, bytes.data(), bytes.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
  } else {
    sqlite3_result_blob64(call, bytes.data(), bytes.size(), SQLITE_TRANSIENT);
  }
}

void count_nodes(sqlite3_context* call, Source& packed, std::string_view /*option*/) {
  FrameReader frames(packed, Limits{});
  sqlite3_int64 nodes = 0;
  while (const std::optional<Frame> frame = frames.next()) {
    if (frame->header.kind != FrameKind::block) continue;
    Budget budget(Limits{});
    nodes += read_payload(frame->payload, frame->header.trees, budget).nodes;
  }
  sqlite3_result_int64(call, nodes);
}

template <Body body>
void sql_function(sqlite3_context* call, int count, sqlite3_value** arguments) noexcept {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const Status status = guarded([&] {
    MemorySource input(bytes_of(arguments[0]));
    body(call, input, count > 1 ? bytes_of(arguments[1]) : "");
  });
  if (status) return;
  char* message = describe(status.error());
  if (message == nullptr) return sqlite3_result_error_nomem(call);
  sqlite3_result_error(call, message, -1);
  sqlite3_free(message);
}

int register_functions(sqlite3* database) {
  static constexpr struct {
    const char* name;
    int arguments;
    void (*function)(sqlite3_context*, int, sqlite3_value**);
  } kFunctions[] = {{"treepack", 1, sql_function<pack>},
                    {"treepack", 2, sql_function<pack>},
                    {"treepack_text", 1, sql_function<unpack>},
                    {"treepack_text", 2, sql_function<unpack>},
                    {"treepack_count", 1, sql_function<count_nodes>}};
  for (const auto& [name, arguments, function] : kFunctions) {
    // A later release may pack the same text smaller, which would leave an index of blobs stale.
    const int lasting = function == sql_function<pack> ? 0 : SQLITE_DETERMINISTIC;
    const int status =
        sqlite3_create_function(database, name, arguments, SQLITE_UTF8 | SQLITE_INNOCUOUS | lasting,
                                nullptr, function, nullptr, nullptr);
    if (status != SQLITE_OK) return status;
  }
  return SQLITE_OK;
}

}  // namespace

std::string_view bytes_of(sqlite3_value* value) {
  // Text is asked for as text, or a UTF-16 database would give its own encoding.
  const void* bytes = sqlite3_value_type(value) == SQLITE_BLOB ? sqlite3_value_blob(value)
                                                               : sqlite3_value_text(value);
  const auto size = static_cast<std::size_t>(sqlite3_value_bytes(value));
  if (size == 0) return "";
  if (bytes == nullptr) throw std::bad_alloc();
  return {static_cast<const char*>(bytes), size};
}

char* describe(const Error& error) noexcept {
  const char* cause = error.message.c_str();
  if (error.kind == ErrorKind::no_memory) return nullptr;
  if (error.line != 0) {
    return sqlite3_mprintf("treepack: line %llu, column %llu: %s", sqlite3_uint64{error.line},
                           sqlite3_uint64{error.column}, cause);
  }
  if (!error.offset) return sqlite3_mprintf("treepack: %s", cause);
  return sqlite3_mprintf("treepack: at byte %llu: %s", sqlite3_uint64{*error.offset}, cause);
}

}  // namespace treepack::sqlite

extern "C" TREEPACK_EXPORT int sqlite3_treepack_init(sqlite3* database, char** /*error*/,
                                                     const sqlite3_api_routines* api) {
  SQLITE_EXTENSION_INIT2(api)
  const int status = treepack::sqlite::register_functions(database);
  return status != SQLITE_OK ? status : treepack::sqlite::register_nodes_table(database);
}
