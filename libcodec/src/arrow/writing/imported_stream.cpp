#include "arrow/writing/imported_stream.h"

#include <string>

#include "base/failure.h"

namespace treepack::writing {

template <class Structure>
void ImportedStream::fetch(int (*callback)(ArrowArrayStream*, Structure*), Structure& fetched) {
  // A callback that fails may leave anything here, and that must not be released.
  Structure given{};
  const int code = call_host([&] { return callback(&stream_, &given); });
  if (code == 0) {
    fetched = given;
    return;
  }
  const char* const reason = stream_.get_last_error == nullptr
                                 ? nullptr
                                 : call_host([&] { return stream_.get_last_error(&stream_); });
  fail(ErrorKind::io, "cannot read " + std::string(title_) + ": " +
                          (reason != nullptr ? reason : "error " + std::to_string(code)));
}

void ImportedStream::get_schema(Imported<ArrowSchema>& schema) {
  if (stream_.release == nullptr || stream_.get_schema == nullptr || stream_.get_next == nullptr) {
    fail(ErrorKind::misuse, std::string(title_) + " is a stream that has been released");
  }
  fetch<ArrowSchema>(stream_.get_schema, schema);
  if (schema.release == nullptr) fail(ErrorKind::misuse, std::string(title_) + " gave no schema");
}

bool ImportedStream::get_next(Imported<ArrowArray>& batch) {
  fetch<ArrowArray>(stream_.get_next, batch);
  return batch.release != nullptr;
}

}  // namespace treepack::writing
