#include "repack/replacement.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "base/failure.h"

namespace treepack {
namespace {

std::string without_links(const char* path) {
  if (path == nullptr) fail(ErrorKind::misuse, "the path is null");
  std::array<char, PATH_MAX> resolved{};
  if (realpath(path, resolved.data()) == nullptr) fail_with_errno(path);
  return resolved.data();
}

// With its last slash.
std::string folder_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

std::string path_to_descriptor(int file) { return "/proc/self/fd/" + std::to_string(file); }

// A file that has no name goes with its process, however that ends. Not every system has them.
Descriptor create_nameless([[maybe_unused]] const std::string& folder) {
#ifdef O_TMPFILE
  Descriptor file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
  if (file && access(path_to_descriptor(file.get()).c_str(), F_OK) == 0) return file;
#endif
  return {};
}

// Fails only for a list of who may use the file. Other attributes may be the system's to give.
bool copy_extended_attributes([[maybe_unused]] int from, [[maybe_unused]] int to) {
#ifdef __linux__
  // The new file may have inherited one from its folder.
  fremovexattr(to, "system.posix_acl_access");
  std::string names(XATTR_LIST_MAX, '\0');
  std::string value(XATTR_SIZE_MAX, '\0');
  const ssize_t end = flistxattr(from, names.data(), names.size());
  for (const char* name = names.data(); name - names.data() < end; name += std::strlen(name) + 1) {
    const ssize_t size = fgetxattr(from, name, value.data(), value.size());
    const bool is_copied =
        size >= 0 && fsetxattr(to, name, value.data(), static_cast<std::size_t>(size), 0) == 0;
    if (!is_copied && std::string_view(name).starts_with("system.")) return false;
  }
#endif
  return true;
}

}  // namespace

Replacement::TemporaryName::~TemporaryName() {
  if (is_in_use) unlink(path.c_str());
}

Replacement::Replacement(const char* path)
    : path_(without_links(path)), old_(path_.c_str(), DiskFile::Purpose::replace) {
  check_old();
  // Only the holder of this file's lock uses the name.
  temporary_.path = folder_of(path_) + ".treepack-repack-" + std::to_string(old_.status().st_ino);
  unlink(temporary_.path.c_str());
  new_.emplace(create_new(), path_);
  // This is done again at the end, but is better refused before the work.
  copy_access();
}

Descriptor Replacement::create_new() {
  if (Descriptor nameless = create_nameless(folder_of(path_))) return nameless;
  Descriptor named(open(temporary_.path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!named) fail_with_errno(path_ + ": cannot create a file beside it");
  temporary_.is_in_use = true;
  return named;
}

void Replacement::check_old() const {
  const struct stat status = old_.status();
  if (status.st_nlink > 1) {
    fail(ErrorKind::io, path_ + ": it has other hard links, which would keep the old file");
  }
  // Not every writer takes the lock: a shell's >> does not.
  if (!old_.is_at_path() || static_cast<std::uint64_t>(status.st_size) != old_.size()) {
    fail(ErrorKind::io, path_ + ": it was changed while it was being repacked");
  }
}

// A log that changed hands might no longer be open to the program that keeps it.
void Replacement::copy_access() const {
  const int file = new_->descriptor();
  const struct stat wanted = old_.status();
  const struct stat given = new_->status();
  const bool has_owner = given.st_uid == wanted.st_uid && given.st_gid == wanted.st_gid;
  if (!has_owner && fchown(file, wanted.st_uid, wanted.st_gid) != 0) {
    fail_with_errno(path_ + ": cannot keep its owner and group");
  }
  // Some file systems give every file one mode, and refuse to set it.
  const bool has_mode =
      copy_extended_attributes(old_.descriptor(), file) &&
      (new_->status().st_mode == wanted.st_mode || fchmod(file, wanted.st_mode & 07777) == 0);
  if (!has_mode) fail_with_errno(path_ + ": cannot keep its permissions");
}

void Replacement::commit() {
  copy_access();
  if (!temporary_.is_in_use) {
    // A link cannot take the place of another name, so it is made first and then renamed.
    if (linkat(AT_FDCWD, path_to_descriptor(new_->descriptor()).c_str(), AT_FDCWD,
               temporary_.path.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail_with_errno(temporary_.path);
    }
    temporary_.is_in_use = true;
  }
  unwrap(new_->sync());
  check_old();
  if (std::rename(temporary_.path.c_str(), path_.c_str()) != 0) fail_with_errno(path_);
  temporary_.is_in_use = false;
  if (!sync_folder_of(path_)) fail_with_errno(path_);
}

}  // namespace treepack
