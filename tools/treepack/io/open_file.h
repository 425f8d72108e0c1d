// A file descriptor that is closed when its owner goes.
#pragma once

#include <unistd.h>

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

 private:
  int descriptor_;
};

}  // namespace treepack::cli
