#include <cstdio>
#include <iterator>
#include <new>

#include "capi/boundary.h"
#include "capi/version.h"

using namespace treepack;
using namespace treepack::capi;

static_assert(TREEPACK_NOT_TREEPACK == static_cast<int>(ErrorKind::not_treepack) &&
              TREEPACK_CANCELLED == static_cast<int>(ErrorKind::cancelled));

treepack_status capi::report(treepack_context& context, const Error& error) noexcept {
  put_error(error, context.message);
  if (context.message[0] == '\0') {
    std::snprintf(context.message.data(), context.message.size(), "%s",
                  treepack_status_name(static_cast<int>(error.kind)));
  }
  return static_cast<treepack_status>(error.kind);
}

void capi::watch(const treepack_context& context, std::optional<ProgressScope>& scope) {
  if (context.progress == nullptr) return;
  scope.emplace([tell = context.progress, user = context.progress_user](const Progress& done) {
    return tell(user, done.trees, done.bytes) == 0;
  });
}

const char* treepack_version() { return TREEPACK_VERSION; }

const char* treepack_status_name(int status) {
  static constexpr const char* kNames[] = {
      "ok",     "not treepack",  "unsupported",      "truncated", "corrupt",   "over limit",
      "syntax", "out of memory", "buffer too small", "misuse",    "I/O error", "cancelled"};
  return status >= 0 && status < std::ssize(kNames) ? kNames[status] : "unknown status";
}

treepack_context* treepack_context_new() { return new (std::nothrow) treepack_context; }

void treepack_context_free(treepack_context* context) { delete context; }

treepack_status treepack_set_limit(treepack_context* context, int limit, uint64_t value) {
  static constexpr std::uint64_t Limits::* kLimits[] = {&Limits::trees,   &Limits::nodes,
                                                        &Limits::columns, &Limits::text_bytes,
                                                        &Limits::memory,  &Limits::work};
  return call(context, [&] {
    if (limit < 0 || limit >= std::ssize(kLimits))
      fail(ErrorKind::misuse, "there is no such limit");
    context->limits.*kLimits[limit] = value;
  });
}

treepack_status treepack_set_progress(treepack_context* context, treepack_progress progress,
                                      void* user) {
  return call(context, [&] {
    context->progress = progress;
    context->progress_user = user;
  });
}

const char* treepack_message(const treepack_context* context) {
  return context != nullptr ? context->message.data() : "the context is null";
}
