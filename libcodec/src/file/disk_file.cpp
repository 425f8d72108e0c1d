#include "file/disk_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "base/failure.h"

namespace treepack {
namespace {

template <class Call>
auto uninterrupted(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return result;
  }
}

}  // namespace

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
  const int access = purpose == Purpose::read ? O_RDONLY : O_RDWR | O_APPEND | O_CREAT;
  // Without O_NONBLOCK, a named pipe would hold the call up before it could be refused.
  file_ = Descriptor(
      uninterrupted([&] { return open(path, access | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0666); }));
  if (!file_) fail_with_errno();
  if (purpose == Purpose::append) lock();
  struct stat status{};
  if (fstat(file_.get(), &status) != 0) fail_with_errno();
  if (!S_ISREG(status.st_mode)) fail(ErrorKind::io, path_ + ": not a regular file");
  size_ = static_cast<std::uint64_t>(status.st_size);
  // Whoever made the file may not have made its name durable.
  if (purpose == Purpose::append && !sync_folder_of(path_)) fail_with_errno();
}

// Unlike a lock of fcntl, this also keeps out a second writer in the same process.
void DiskFile::lock() {
  if (uninterrupted([&] { return flock(file_.get(), LOCK_EX | LOCK_NB); }) == 0) return;
  if (errno == EWOULDBLOCK) fail(ErrorKind::io, path_ + ": another writer has it open");
  fail_with_errno();
}

void DiskFile::fail_with_errno() const {
  const std::string cause = std::generic_category().message(errno);
  fail(ErrorKind::io, path_ + ": " + cause);
}

Status DiskFile::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return caught([&] {
    while (!buffer.empty()) {
      const ssize_t count = uninterrupted([&] {
        return pread(file_.get(), buffer.data(), buffer.size(), static_cast<off_t>(offset));
      });
      if (count < 0) fail_with_errno();
      if (count == 0) fail(ErrorKind::io, path_ + ": it has shrunk since it was opened");
      offset += static_cast<std::size_t>(count);
      buffer = buffer.subspan(static_cast<std::size_t>(count));
    }
  });
}

Status DiskFile::write(std::string_view bytes) {
  return caught([&] {
    while (!bytes.empty()) {
      const ssize_t count =
          uninterrupted([&] { return ::write(file_.get(), bytes.data(), bytes.size()); });
      if (count < 0) fail_with_errno();
      size_ += static_cast<std::size_t>(count);
      bytes.remove_prefix(static_cast<std::size_t>(count));
    }
  });
}

Status DiskFile::sync() {
  return caught([&] {
    if (uninterrupted([&] { return fsync(file_.get()); }) != 0) fail_with_errno();
  });
}

Status DiskFile::truncate(std::uint64_t size) {
  return caught([&] {
    if (uninterrupted([&] { return ftruncate(file_.get(), static_cast<off_t>(size)); }) != 0) {
      fail_with_errno();
    }
    size_ = size;
  });
}

Result<std::unique_ptr<RandomSource>> open_file(const char* path) noexcept {
  return guarded([&]() -> std::unique_ptr<RandomSource> {
    return std::make_unique<DiskFile>(path, DiskFile::Purpose::read);
  });
}

}  // namespace treepack
