// The lifetimes and callbacks of what a host hands over through Arrow's C interface.
#pragma once

#include <string_view>

#include "base/crossing.h"
#include "treepack/arrow_abi.h"

namespace treepack::writing {

template <class Structure>
void release(Structure& structure) noexcept {
  if (structure.release != nullptr) call_host([&] { structure.release(&structure); });
  structure.release = nullptr;
}

// A schema or an array.
template <class Structure>
struct Imported : Structure {
  Imported() : Structure{} {}
  Imported(const Imported&) = delete;
  Imported& operator=(const Imported&) = delete;
  ~Imported() { writing::release<Structure>(*this); }
};

// Releases the stream as it ends. A callback that fails is an `io` error.
class ImportedStream {
 public:
  // `title` is what messages call the table.
  ImportedStream(ArrowArrayStream& stream, std::string_view title) noexcept
      : stream_(stream), title_(title) {}
  ImportedStream(const ImportedStream&) = delete;
  ImportedStream& operator=(const ImportedStream&) = delete;
  ~ImportedStream() { release(stream_); }

  std::string_view title() const { return title_; }
  // To be called first.
  void get_schema(Imported<ArrowSchema>& schema);
  // False at the end.
  bool get_next(Imported<ArrowArray>& batch);

 private:
  template <class Structure>
  void fetch(int (*callback)(ArrowArrayStream*, Structure*), Structure& fetched);

  ArrowArrayStream& stream_;
  std::string_view title_;
};

}  // namespace treepack::writing
