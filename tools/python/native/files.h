// The library's sources and sinks, over Python functions and file descriptors.
#pragma once

#include <string>

#include "gil.h"
#include "treepack/io.h"

namespace treepack::python {

// `read(size)` gives at most that many bytes, and none only at the end.
class FunctionSource final : public Source {
 public:
  explicit FunctionSource(const py::handle& read) : read_(share(read)) {}
  Result<std::size_t> read(std::span<char> buffer) override;

 private:
  SharedObject read_;
};

// `write(bytes)` takes them all. Small pieces are gathered, so that the GIL is seldom needed.
class FunctionSink final : public Sink {
 public:
  explicit FunctionSink(const py::handle& write) : write_(share(write)) {}
  Status write(std::string_view bytes) override;

  // Writes what is held back, if `result` is not an error.
  template <class T>
  Result<T> flushed(Result<T> result) {
    const Status status = result ? flush() : Status{};
    return status ? std::move(result) : status.error();
  }

 private:
  Status flush();

  SharedObject write_;
  std::string held_;
};

void bind_files(py::module_& module);

}  // namespace treepack::python
