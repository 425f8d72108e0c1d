#include "io/input.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "failure.h"
#include "messages/report.h"

namespace treepack::cli {
namespace {

std::string name_of(const std::string& path) { return path == "-" ? "<stdin>" : path; }

}  // namespace

Input::Input(const std::string& path)
    : standard_(path == "-"),
      name_(name_of(path)),
      file_(standard_ ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_NOCTTY)) {
  if (!file_ || fstat(file_.get(), &status_) != 0) stop_with_errno(name_);
  if (S_ISDIR(status_.st_mode)) {
    errno = EISDIR;
    stop_with_errno(name_);
  }
  if (S_ISREG(status_.st_mode)) {
    const off_t start = std::clamp<off_t>(lseek(file_.get(), 0, SEEK_CUR), 0, status_.st_size);
    start_ = static_cast<std::uint64_t>(start);
    size_ = static_cast<std::uint64_t>(status_.st_size - start);
  }
}

bool Input::is_terminal() const { return isatty(file_.get()) != 0; }

std::string_view Input::peek(std::size_t size) {
  for (char byte = 0; peeked_.size() < size && take(read_file({&byte, 1})) > 0;) peeked_ += byte;
  return peeked_;
}

Result<std::size_t> Input::read(std::span<char> buffer) {
  if (peeked_.empty()) return read_file(buffer);
  const std::size_t size = peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, size);
  return size;
}

Result<std::size_t> Input::read_file(std::span<char> buffer) {
  ssize_t count = 0;
  while ((count = ::read(file_.get(), buffer.data(), buffer.size())) < 0) {
    if (errno != EINTR) return status_of([&] { stop_with_errno(name_); }).error();
  }
  const auto size = static_cast<std::size_t>(count);
  bytes_read_ += size;
  if (progress_) progress_->reach(bytes_read_);
  return size;
}

Status Input::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return status_of([&] {
    file_.read_at(start_ + offset, buffer, name_);
    if (progress_) progress_->reach(offset + buffer.size());
  });
}

std::string read_whole(Source& source, const Limits& limits) {
  std::string bytes;
  std::string chunk(std::size_t{1} << 16, '\0');
  while (const std::size_t count = take(source.read(chunk))) {
    bytes.append(chunk, 0, count);
    check_limit(bytes.size(), "bytes of memory", limits.memory);
  }
  return bytes;
}

ExitCode for_each_input(const std::vector<std::string>& paths,
                        const std::function<void(Input&)>& work) {
  ExitCode code = kDone;
  for (const std::string& path : paths.empty() ? std::vector<std::string>{"-"} : paths) {
    try {
      Input input(path);
      work(input);
    } catch (const std::exception&) {
      report_error(name_of(path), handled_error());
      code = kBadInput;
    }
  }
  return code;
}

}  // namespace treepack::cli
