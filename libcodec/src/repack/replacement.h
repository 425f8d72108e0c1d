// Puts a new file in the place of an old one, so that the name always leads to one of them, whole.
#pragma once

#include <optional>
#include <string>

#include "file/disk_file.h"

namespace treepack {

// Holds the lock of both files while it lives. Without `commit`, it leaves the old file and no
// trace of the new. Every failure is of kind `io`.
class Replacement {
 public:
  // Follows symbolic links. Removes what an earlier one for this file left when it was killed.
  explicit Replacement(const char* path);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  const DiskFile& old_file() const { return old_; }
  DiskFile& new_file() { return *new_; }
  // Makes the new file durable, and then its name.
  void commit();

 private:
  // Removes the file of that name, if it is told that there is one.
  struct TemporaryName {
    ~TemporaryName();

    std::string path;
    bool is_in_use = false;
  };

  Descriptor create_new();
  void check_old() const;
  void copy_access() const;

  std::string path_;
  DiskFile old_;
  TemporaryName temporary_;
  std::optional<DiskFile> new_;
};

}  // namespace treepack
