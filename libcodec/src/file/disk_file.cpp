#include "file/disk_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "base/failure.h"
#include "base/io.h"

namespace treepack {
namespace {

template <class Call>
auto uninterrupted(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return result;
  }
}

// Returns false, with errno set, if it failed. `written` grows by what was written even then.
bool write_all(int file, std::string_view bytes, std::uint64_t& written) {
  while (!bytes.empty()) {
    const ssize_t count = uninterrupted([&] { return ::write(file, bytes.data(), bytes.size()); });
    if (count < 0) return false;
    written += static_cast<std::size_t>(count);
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

}  // namespace

void fail_with_errno(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  fail(ErrorKind::io, path + ": " + cause);
}

// Some folders cannot be opened or synced, and then nothing more can be done.
bool sync_folder_of(const std::string& path) {
  const std::string name = path.substr(0, path.rfind('/') + 1) + ".";
  const Descriptor folder(open(name.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder) return errno == EACCES;
  return uninterrupted([&] { return fsync(folder.get()); }) == 0 || errno == EINVAL;
}

DiskFile::DiskFile(const char* path, Purpose purpose) {
  if (path == nullptr) fail(ErrorKind::misuse, "the path is null");
  path_ = path;
  if (purpose == Purpose::read) {
    open_path(O_RDONLY);
  } else {
    open_locked(O_RDWR | O_APPEND | (purpose == Purpose::append ? O_CREAT : 0));
  }
  const struct stat opened = status();
  if (!S_ISREG(opened.st_mode)) fail(ErrorKind::io, path_ + ": not a regular file");
  size_ = static_cast<std::uint64_t>(opened.st_size);
  // Whoever made the file may not have made its name durable.
  if (purpose == Purpose::append && !sync_folder_of(path_)) fail_with_errno(path_);
}

DiskFile::DiskFile(Descriptor created, std::string path)
    : path_(std::move(path)), file_(std::move(created)) {
  lock();
}

void DiskFile::open_path(int access) {
  // Without O_NONBLOCK, a named pipe would hold the call up before it could be refused.
  const int flags = access | O_CLOEXEC | O_NOCTTY | O_NONBLOCK;
  const int opened = uninterrupted([&] { return open(path_.c_str(), flags, 0666); });
  if (opened < 0) fail_with_errno(path_);
  file_ = Descriptor(opened);
}

// A repack can replace the file between the opening and the locking. The lock is then on a file
// that has no name, and whatever was added to it would be lost.
void DiskFile::open_locked(int access) {
  constexpr int kMostTries = 8;
  for (int tries = 0; tries < kMostTries; ++tries) {
    open_path(access);
    lock();
    if (is_at_path()) return;
  }
  fail(ErrorKind::io, path_ + ": another writer keeps replacing it");
}

struct stat DiskFile::status() const {
  struct stat opened{};
  if (fstat(file_.get(), &opened) != 0) fail_with_errno(path_);
  return opened;
}

bool DiskFile::is_at_path() const {
  const struct stat opened = status();
  struct stat named{};
  return stat(path_.c_str(), &named) == 0 && named.st_dev == opened.st_dev &&
         named.st_ino == opened.st_ino;
}

// Unlike a lock of fcntl, this also keeps out a second writer in the same process.
void DiskFile::lock() {
  if (uninterrupted([&] { return flock(file_.get(), LOCK_EX | LOCK_NB); }) == 0) return;
  if (errno == EWOULDBLOCK) fail(ErrorKind::io, path_ + ": another writer has it open");
  fail_with_errno(path_);
}

Status DiskFile::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return caught([&] {
    while (!buffer.empty()) {
      const ssize_t count = uninterrupted([&] {
        return pread(file_.get(), buffer.data(), buffer.size(), static_cast<off_t>(offset));
      });
      if (count < 0) fail_with_errno(path_);
      if (count == 0) fail(ErrorKind::io, path_ + ": it has shrunk since it was opened");
      offset += static_cast<std::size_t>(count);
      buffer = buffer.subspan(static_cast<std::size_t>(count));
    }
  });
}

Status DiskFile::write(std::string_view bytes) {
  return caught([&] {
    if (!write_all(file_.get(), bytes, size_)) fail_with_errno(path_);
  });
}

Status DiskFile::sync() {
  return caught([&] {
    if (uninterrupted([&] { return fsync(file_.get()); }) != 0) fail_with_errno(path_);
  });
}

Status DiskFile::truncate(std::uint64_t size) {
  return caught([&] {
    if (uninterrupted([&] { return ftruncate(file_.get(), static_cast<off_t>(size)); }) != 0) {
      fail_with_errno(path_);
    }
    size_ = size;
  });
}

// Only its owner may read the copy, since it may not get the group that the file has.
Descriptor DiskFile::create_beside(std::string& name) const {
  for (unsigned number = 1;; ++number) {
    name = path_ + ".tail" + std::to_string(number);
    Descriptor copy(uninterrupted(
        [&] { return open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600); }));
    if (copy) return copy;
    if (errno != EEXIST) fail_with_errno(name);
  }
}

Result<std::string> DiskFile::set_aside(std::uint64_t offset) {
  return caught([&] {
    constexpr std::uint64_t kStep = std::uint64_t{1} << 20;
    std::string name;
    const Descriptor copy = create_beside(name);
    const Status copied = caught([&] {
      for (std::uint64_t at = offset; at < size_;) {
        const std::string bytes = read_range(*this, at, std::min(size_, at + kStep));
        if (!write_all(copy.get(), bytes, at)) fail_with_errno(name);
      }
      const bool is_durable =
          uninterrupted([&] { return fsync(copy.get()); }) == 0 && sync_folder_of(name);
      if (!is_durable) fail_with_errno(name);
    });
    if (!copied) unlink(name.c_str());
    unwrap(copied);
    return name;
  });
}

Result<std::unique_ptr<AppendTarget>> open_file_to_append(const char* path) noexcept {
  return guarded([&]() -> std::unique_ptr<AppendTarget> {
    return std::make_unique<DiskFile>(path, DiskFile::Purpose::append);
  });
}

Result<std::unique_ptr<RandomSource>> open_file(const char* path) noexcept {
  return guarded([&]() -> std::unique_ptr<RandomSource> {
    return std::make_unique<DiskFile>(path, DiskFile::Purpose::read);
  });
}

}  // namespace treepack
