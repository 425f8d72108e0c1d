#include "stream.h"

#include <cerrno>

#include "capsules.h"
#include "failure.h"
#include "treepack/arrow.h"

namespace treepack::python {
namespace {

struct WatchedStream {
  Watch watch;
  std::string prefix;
  Owned<ArrowArrayStream> inner{};
  int error_code = 0;
  std::string error{};

  static WatchedStream& of(ArrowArrayStream* stream) {
    return *static_cast<WatchedStream*>(stream->private_data);
  }

  int get_schema(ArrowSchema* schema) { return settle(inner->get_schema(&*inner, schema)); }

  int get_next(ArrowArray* batch) {
    if (error_code != 0) return error_code;
    const int code = watch.step([&] { return inner->get_next(&*inner, batch); });
    if (code != 0 || batch->release == nullptr) watch.finish();
    return settle(code);
  }

  // The last report may raise even though the library succeeded.
  int settle(int code) {
    const std::optional<std::string> raised = watch.hand_over_exception();
    if (code == 0 && !raised) return 0;
    const char* const cause = raised ? raised->c_str() : inner->get_last_error(&*inner);
    std::ignore = cli::status_of([&] { error = prefix + (cause != nullptr ? cause : ""); });
    return error_code = code != 0 ? code : EIO;
  }
};

}  // namespace

py::capsule watched_stream(TableScan scan, Watch watch, std::string prefix) {
  auto state = std::make_unique<WatchedStream>(WatchedStream{std::move(watch), std::move(prefix)});
  Watch(py::none()).run([&] { return export_stream(std::move(scan), *state->inner); });

  Owned<ArrowArrayStream> stream;
  stream->private_data = state.release();
  stream->get_schema = [](ArrowArrayStream* self, ArrowSchema* schema) {
    return WatchedStream::of(self).get_schema(schema);
  };
  stream->get_next = [](ArrowArrayStream* self, ArrowArray* batch) {
    return WatchedStream::of(self).get_next(batch);
  };
  stream->get_last_error = [](ArrowArrayStream* self) {
    return WatchedStream::of(self).error.c_str();
  };
  stream->release = [](ArrowArrayStream* self) {
    // Threads that are still decoding are waited for.
    const GilFreed freed;
    delete &WatchedStream::of(self);
    self->release = nullptr;
  };
  return stream.into_capsule();
}

}  // namespace treepack::python
