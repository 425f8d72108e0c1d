// Sources and sinks over the callbacks of a C host, which return 0 or an errno.
#pragma once

#include <system_error>

#include "capi/boundary.h"
#include "treepack/io.h"

namespace treepack::capi {

template <class Callback>
Status ask_host(Callback callback) {
  return caught([&] {
    if (const int code = callback()) fail(ErrorKind::io, std::generic_category().message(code));
  });
}

class HostSource final : public RandomSource {
 public:
  HostSource(treepack_read_at read, void* user, std::uint64_t size)
      : read_(required(read)), user_(user), size_(size) {}

  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    if (buffer.empty()) return {};
    return ask_host([&] { return read_(user_, offset, buffer.data(), buffer.size()); });
  }

 private:
  treepack_read_at read_;
  void* user_;
  std::uint64_t size_;
};

class HostSink final : public Sink {
 public:
  HostSink(treepack_write take, void* user) : take_(required(take)), user_(user) {}

  Status write(std::string_view bytes) override {
    if (bytes.empty()) return {};
    return ask_host([&] { return take_(user_, bytes.data(), bytes.size()); });
  }

 private:
  treepack_write take_;
  void* user_;
};

}  // namespace treepack::capi
