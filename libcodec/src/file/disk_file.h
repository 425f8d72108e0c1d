// A regular file of the operating system.
#pragma once

#include <cstdint>
#include <string>

#include "base/descriptor.h"
#include "treepack/file.h"

namespace treepack {

// A file's name is durable only once its folder is. Returns false, with errno set, if that failed.
bool sync_folder_of(const std::string& path);

// Every failure is of kind `io`, and names the file.
class DiskFile final : public AppendTarget {
 public:
  // To append is also to create the file if it is missing, and to hold its lock until it is closed.
  enum class Purpose { read, append };

  DiskFile(const char* path, Purpose purpose);
  DiskFile(const DiskFile&) = delete;
  DiskFile& operator=(const DiskFile&) = delete;

  int descriptor() const { return file_.get(); }

  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override;
  Status write(std::string_view bytes) override;
  Status sync() override;
  Status truncate(std::uint64_t size) override;
  Result<std::string> set_aside(std::uint64_t offset) override;

 private:
  void lock();
  Descriptor create_beside(std::string& name) const;

  std::string path_;
  Descriptor file_;
  std::uint64_t size_ = 0;
};

}  // namespace treepack
