// A path that no other test has, and whose file goes when the test ends.
#pragma once

#include <doctest/doctest.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

namespace treepack {

class ScratchFile {
 public:
  ScratchFile() {
    const char* temporary = std::getenv("TMPDIR");
    folder_ = std::string(temporary != nullptr ? temporary : "/tmp") + "/treepack-test-XXXXXX";
    REQUIRE(mkdtemp(folder_.data()) != nullptr);
    path_ = folder_ + "/trees.trpk";
  }
  ScratchFile(const ScratchFile&) = delete;
  ~ScratchFile() {
    remove();
    rmdir(folder_.c_str());
  }

  const char* path() const { return path_.c_str(); }
  const char* folder() const { return folder_.c_str(); }
  void remove() const { unlink(path()); }

 private:
  std::string folder_;
  std::string path_;
};

}  // namespace treepack
