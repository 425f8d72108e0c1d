// The scalar SQL functions. A blob is a whole .trpk file.
#include <algorithm>
#include <cstdint>
#include <new>
#include <numeric>
#include <span>
#include <string>

#include "errors.h"
#include "extension.h"
#include "treepack/pack_text.h"
#include "treepack/stream.h"
#include "treepack/unpack_text.h"

namespace treepack::sqlite {
namespace {

struct Call {
  // An argument after the first, or empty.
  std::string_view option(std::size_t number = 1) const {
    return arguments.size() > number ? bytes_of(arguments[number]) : "";
  }

  sqlite3_context* context;
  Connection& connection;
  std::span<sqlite3_value*> arguments;
};

// Stops at the longest value that the connection allows, since a small blob can hold much text.
class ValueSink final : public Sink {
 public:
  explicit ValueSink(sqlite3* database) : database_(database) {}

  Status write(std::string_view more) override try {
    const std::size_t limit = length_limit(database_);
    if (bytes_.view().size() + more.size() > limit) return too_long(database_);
    bytes_.append(more, limit);
    return {};
  } catch (const std::bad_alloc&) {
    return Error{ErrorKind::no_memory};
  }

  const SharedBytes& bytes() const { return bytes_; }

 private:
  sqlite3* database_;
  SharedBytes bytes_;
};

// UTF-8 with no NUL. Surrogates pass, as they do in the library and in SQLite.
bool is_sql_text(std::string_view bytes) {
  int awaited = 0;
  unsigned low = 0x80;
  unsigned high = 0xBF;
  for (const char each : bytes) {
    const auto byte = static_cast<unsigned char>(each);
    if (awaited > 0) {
      if (byte < std::exchange(low, 0x80) || byte > std::exchange(high, 0xBF)) return false;
      --awaited;
    } else if (byte >= 0xC2 && byte <= 0xF4) {
      awaited = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
      // These rule out a longer form than is needed, and what lies beyond Unicode.
      if (byte == 0xE0) low = 0xA0;
      if (byte == 0xF0) low = 0x90;
      if (byte == 0xF4) high = 0x8F;
    } else if (byte == 0 || byte >= 0x80) {
      return false;
    }
  }
  return awaited == 0;
}

PackOptions pack_options(const Call& call) {
  // A query decodes a blob each time that it runs, so the fast level is the usual one.
  const std::string_view level = call.option(2).empty() ? "fast" : call.option(2);
  if (level != "fast" && level != "default" && level != "best" && level != "navigable") {
    refuse("the levels are 'fast', 'default', 'best' and 'navigable'");
  }
  const std::string_view release = call.option(3);
  if (!release.empty() && release != "0.1") refuse("the only earlier release is '0.1'");
  PackOptions options;
  options.from = call.option();
  options.modelled = level != "fast";
  options.best = level == "best";
  options.navigable = level == "navigable";
  if (!release.empty()) options.compatible = Compatibility::release_0_1;
  return options;
}

SharedBytes pack_anew(sqlite3* database, std::string_view text, const PackOptions& options) {
  MemorySource source(text);
  ValueSink packed(database);
  const Result<PackSummary> summary = pack_text(source, packed, options);
  if (summary) return packed.bytes();
  Error error = summary.error();
  // What stops packing is a limit of the format, not of the connection.
  if (error.remedy == Remedy::raise_limits) error.remedy = Remedy::none;
  throw Refusal(std::move(error));
}

// SQLite calls a function that is not deterministic again for each outer row of a join.
void pack(const Call& call) {
  struct Packed {
    std::string settings;
    SharedBytes blob;
  };
  const PackOptions options = pack_options(call);
  const std::string settings =
      std::string(call.option(2)) + ' ' + std::string(call.option(3)) + ' ' + options.from;
  // SQLite keeps this for as long as the text is a constant of the statement.
  const auto* const kept = static_cast<const Packed*>(sqlite3_get_auxdata(call.context, 0));
  if (kept != nullptr && kept->settings == settings) {
    return kept->blob.give(call.context, SQLITE_BLOB);
  }

  const std::string_view text = bytes_of(call.arguments[0]);
  const SharedBytes blob = call.connection.cache.packed(
      text, settings, [&] { return pack_anew(call.connection.database, text, options); });
  sqlite3_set_auxdata(call.context, 0, new Packed{settings, blob},
                      [](void* packed) { delete static_cast<Packed*>(packed); });
  blob.give(call.context, SQLITE_BLOB);
}

void unpack(const Call& call) {
  sqlite3* const database = call.connection.database;
  UnpackOptions options{.to = std::string(call.option()), .limits = call.connection.limits};
  // A block's own text is built whole before a sink sees any, so the library must refuse it. It is
  // measured in UTF-8, which can be half as long again as a source in UTF-16.
  const std::uint64_t most_text = std::uint64_t{3} * length_limit(database) / 2;
  const bool is_bound_by_length = most_text < options.limits.text_bytes;
  if (is_bound_by_length) options.limits.text_bytes = most_text;

  MemorySource source(bytes_of(call.arguments[0]));
  ValueSink text(database);
  const Result<UnpackSummary> summary = unpack_text(source, text, options);
  if (!summary && is_bound_by_length && summary.error().kind == ErrorKind::over_limit &&
      summary.error().message.ends_with("bytes of text")) {
    throw Refusal(too_long(database));
  }
  must(summary);
  text.bytes().give(call.context, is_sql_text(text.bytes().view()) ? SQLITE_TEXT : SQLITE_BLOB);
}

void count_nodes(const Call& call) {
  MemorySource source(bytes_of(call.arguments[0]));
  const auto counts = must(count_block_nodes(source, call.connection.limits));
  const std::uint64_t nodes = std::reduce(counts.begin(), counts.end());
  sqlite3_result_int64(call.context, static_cast<sqlite3_int64>(nodes));
}

std::uint64_t& limit_named(std::string_view name, Limits& limits) {
  if (name == "trees") return limits.trees;
  if (name == "nodes") return limits.nodes;
  if (name == "columns") return limits.columns;
  if (name == "text_bytes") return limits.text_bytes;
  if (name == "memory") return limits.memory;
  if (name == "work") return limits.work;
  refuse("the limits are 'trees', 'nodes', 'columns', 'text_bytes', 'memory' and 'work'");
}

void read_or_set_limit(const Call& call) {
  std::uint64_t& limit = limit_named(bytes_of(call.arguments[0]), call.connection.limits);
  if (call.arguments.size() > 1) {
    sqlite3_value* const value = call.arguments[1];
    if (sqlite3_value_type(value) != SQLITE_INTEGER || sqlite3_value_int64(value) < 0) {
      refuse("a limit must be an integer, 0 or more");
    }
    limit = static_cast<std::uint64_t>(sqlite3_value_int64(value));
    ++call.connection.changes_of_limits;
    call.connection.cache.forget();
  }
  sqlite3_result_int64(call.context, static_cast<sqlite3_int64>(limit));
}

template <void (*body)(const Call&)>
void sql_function(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
  if (sqlite3_value_type(arguments[0]) == SQLITE_NULL) return;
  const Call call{context, connection_of(sqlite3_user_data(context)),
                  std::span(arguments, static_cast<std::size_t>(count))};
  report(run_interruptibly(call.connection.database, [&] { body(call); }), context);
}

}  // namespace

int register_functions(const std::shared_ptr<Connection>& connection) {
  // Limits decide whether these fail, and never what they give, so an index on them stays right.
  constexpr int kReading = SQLITE_INNOCUOUS | SQLITE_DETERMINISTIC;
  // A later release may pack the same text smaller, which would leave an index of blobs stale.
  constexpr int kPacking = SQLITE_INNOCUOUS;
  // Before 3.50, SQLite keeps a direct-only function out of a CHECK constraint only if it is also
  // deterministic. Setting a limit gives back the argument, so it can be declared so.
  constexpr int kSetting = SQLITE_DIRECTONLY | SQLITE_DETERMINISTIC;
  static constexpr struct {
    const char* name;
    int arguments;
    int flags;
    void (*function)(sqlite3_context*, int, sqlite3_value**);
  } kFunctions[] = {{"treepack", 1, kPacking, sql_function<pack>},
                    {"treepack", 2, kPacking, sql_function<pack>},
                    {"treepack", 3, kPacking, sql_function<pack>},
                    {"treepack", 4, kPacking, sql_function<pack>},
                    {"treepack_text", 1, kReading, sql_function<unpack>},
                    {"treepack_text", 2, kReading, sql_function<unpack>},
                    {"treepack_count", 1, kReading, sql_function<count_nodes>},
                    {"treepack_limit", 1, SQLITE_DIRECTONLY, sql_function<read_or_set_limit>},
                    {"treepack_limit", 2, kSetting, sql_function<read_or_set_limit>}};
  for (const auto& [name, arguments, flags, function] : kFunctions) {
    const int status =
        sqlite3_create_function_v2(connection->database, name, arguments, SQLITE_UTF8 | flags,
                                   new_share(connection), function, nullptr, nullptr, delete_share);
    if (status != SQLITE_OK) return status;
  }
  return SQLITE_OK;
}

}  // namespace treepack::sqlite
