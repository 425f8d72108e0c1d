// A regular file of the operating system.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>

#include "base/descriptor.h"
#include "treepack/file.h"

namespace treepack {

[[noreturn]] void fail_with_errno(const std::string& path);

// A file's name is durable only once its folder is. Returns false, with errno set, if that failed.
bool sync_folder_of(const std::string& path);

// Every failure is of kind `io`, and names the file.
class DiskFile final : public AppendTarget {
 public:
  // To append or to replace is to hold the file's lock until it is closed. To append is also to
  // create it if it is missing.
  enum class Purpose { read, append, replace };

  DiskFile(const char* path, Purpose purpose);
  // Takes over an empty file, and locks it. `path` is only for messages.
  DiskFile(Descriptor created, std::string path);
  DiskFile(const DiskFile&) = delete;
  DiskFile& operator=(const DiskFile&) = delete;

  int descriptor() const { return file_.get(); }
  struct stat status() const;
  // Whether its path still leads to it.
  bool is_at_path() const;

  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override;
  Status write(std::string_view bytes) override;
  Status sync() override;
  Status truncate(std::uint64_t size) override;
  Result<std::string> set_aside(std::uint64_t offset) override;

 private:
  void open_path(int access);
  void open_locked(int access);
  void lock();
  Descriptor create_beside(std::string& name) const;

  std::string path_;
  Descriptor file_;
  std::uint64_t size_ = 0;
};

}  // namespace treepack
