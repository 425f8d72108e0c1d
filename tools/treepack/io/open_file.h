// A file descriptor that is closed when its owner goes.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "failure.h"

namespace treepack::cli {

class OpenFile {
 public:
  explicit OpenFile(int descriptor = -1) : descriptor_(descriptor) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { reset(-1); }

  void reset(int descriptor) {
    if (*this) close(descriptor_);
    descriptor_ = descriptor;
  }
  int get() const { return descriptor_; }
  explicit operator bool() const { return descriptor_ >= 0; }

  // If it returns false, errno says why.
  bool write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) return false;
      if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
    return true;
  }

  // Fills all of `buffer`. Fails with `io`, under that name.
  void read_at(std::uint64_t offset, std::span<char> buffer, const std::string& name) const {
    while (!buffer.empty()) {
      const ssize_t count =
          pread(descriptor_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) stop_with_errno(name);
      if (count == 0) stop(ErrorKind::io, name + ": the file shrank while it was being read");
      buffer = buffer.subspan(static_cast<std::size_t>(count));
      offset += static_cast<std::uint64_t>(count);
    }
  }

 private:
  int descriptor_;
};

}  // namespace treepack::cli
