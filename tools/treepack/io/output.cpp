#include "io/output.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <tuple>

#include "failure.h"
#include "io/mending.h"
#include "messages/report.h"

namespace treepack::cli {
namespace {

constexpr std::size_t kOutputBufferSize = std::size_t{1} << 16;

bool same_file(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// /dev/stdout and its like lead to whatever standard output is, which may be a regular file.
bool names_standard_output(const std::string& path) {
  return path == "-" || path == "/dev/stdout" || path == "/dev/fd/1";
}

mode_t default_permissions() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

bool name_is_taken(const std::string& path) {
  struct stat status{};
  return lstat(path.c_str(), &status) == 0;
}

// False, with errno set, if it failed. Some folders cannot be read or synced, which is no failure.
bool make_name_durable(const std::string& path) {
  const std::string folder_path = path.substr(0, path.rfind('/') + 1) + ".";
  const OpenFile folder(open(folder_path.c_str(), O_RDONLY | O_DIRECTORY));
  return folder ? fsync(folder.get()) == 0 || errno == EINVAL : errno == EACCES;
}

[[noreturn]] void refuse_existing(const std::string& name) {
  stop(ErrorKind::io, name + ": already exists; use -f to replace it");
}

}  // namespace

void OutputOptions::declare(std::vector<Option>& options) {
  options.push_back({"-o,--output", "OUT", "Write to OUT; - is standard output", &path});
  options.push_back({"-c,--stdout", "", "Write to standard output", &to_stdout});
  options.push_back({"-f,--force", "", "Replace an existing file", &force});
}

std::string OutputOptions::path_or(const std::string& fallback) const {
  if (to_stdout && path && *path != "-") throw UsageError{"-c and -o name different outputs"};
  return to_stdout ? "-" : path.value_or(fallback);
}

Output::Output(const std::string& path, IfExists if_exists)
    : standard_(names_standard_output(path)),
      name_(standard_ ? "<stdout>" : path),
      if_exists_(if_exists),
      path_(path) {
  struct stat status{};
  if ((standard_ ? fstat(STDOUT_FILENO, &status) : stat(path.c_str(), &status)) == 0) {
    existing_ = status;
  }
  if (standard_ || (existing_ && !S_ISREG(status.st_mode))) {
    open_in_place();
  } else if (existing_ && if_exists == IfExists::append) {
    open_for_append();
  } else {
    open_temporary();
  }
}

Output::~Output() {
  // What came before a failure is of use to whoever reads a pipe.
  if (file_ && !cleanup_) std::ignore = status_of([&] { flush(); });
}

void Output::open_in_place() {
  if (!standard_ && S_ISBLK(existing_->st_mode) && if_exists_ != IfExists::replace) {
    refuse_existing(name_);
  }
  file_.reset(standard_ ? dup(STDOUT_FILENO) : open(path_.c_str(), O_WRONLY | O_NOCTTY));
  if (!file_) stop_with_errno(name_);
}

void Output::open_temporary() {
  if (if_exists_ != IfExists::replace && name_is_taken(path_)) refuse_existing(name_);
  // Replace the file that a symbolic link leads to, not the link.
  std::array<char, PATH_MAX> resolved{};
  if (existing_ && realpath(path_.c_str(), resolved.data()) != nullptr) path_ = resolved.data();

  temporary_path_ = path_.substr(0, path_.rfind('/') + 1) + ".treepack-XXXXXX";
  const SignalsHeld held;
  file_.reset(mkstemp(temporary_path_.data()));
  if (!file_) stop_with_errno(name_);
  cleanup_.emplace(temporary_path_);
}

void Output::open_for_append() {
  log_ = take(open_file_to_append(path_.c_str()));
  // A signal handler cannot call the library, so writing and undoing go through a descriptor.
  file_.reset(open(path_.c_str(), O_WRONLY | O_APPEND | O_NOCTTY | O_NONBLOCK));
  struct stat opened{};
  if (!file_ || fstat(file_.get(), &opened) != 0) stop_with_errno(name_);
  if (!same_file(opened, *existing_)) stop(ErrorKind::io, name_ + ": it was replaced meanwhile");
  // A stream added after a broken one could not be read.
  mending_note_ = mend_log(*log_, name_, file_.get(), cleanup_);
}

bool Output::is_terminal() const { return isatty(file_.get()) != 0; }

void Output::refuse_terminal() const {
  if (!is_terminal()) return;
  stop(ErrorKind::io, "packed data is not written to a terminal; use -o, or -f to insist");
}

void Output::refuse_to_overwrite(const struct stat& input) const {
  if (existing_ && S_ISREG(input.st_mode) && same_file(*existing_, input)) {
    stop(ErrorKind::io, name_ + ": the input and the output are the same file");
  }
}

void Output::inherit_from(const struct stat& source) {
  if (S_ISREG(source.st_mode) && if_exists_ != IfExists::append) source_ = source;
}

void Output::put(std::string_view bytes) {
  bytes_written_ += bytes.size();
  if (buffer_.size() + bytes.size() > kOutputBufferSize) flush();
  if (bytes.size() > kOutputBufferSize) return write_through(bytes);
  buffer_ += bytes;
}

Status Output::write(std::string_view bytes) {
  return status_of([&] { put(bytes); });
}

void Output::flush() {
  // Taken out first, so that bytes which fail are not tried again.
  std::string bytes;
  bytes.swap(buffer_);
  write_through(bytes);
  bytes.clear();
  bytes.swap(buffer_);
}

void Output::write_through(std::string_view bytes) {
  if (file_.write_all(bytes)) return;
  if (errno == EPIPE) die_by_signal(SIGPIPE);
  stop_with_errno(name_);
}

void Output::commit() {
  flush();
  if (!temporary_path_.empty()) set_attributes();
  if (cleanup_ && if_exists_ == IfExists::append && fsync(file_.get()) != 0) stop_with_errno(name_);
  // A network file system may report a full disk only on closing. Closing a copy asks it, and
  // keeps the file open for a Cleanup.
  if (close(dup(file_.get())) != 0) stop_with_errno(name_);
  if (!temporary_path_.empty()) move_into_place();
  if (cleanup_) cleanup_->cancel();
  if (!mending_note_.empty()) report_warning(name_, {.message = mending_note_});
  const bool is_new_log = !temporary_path_.empty() && if_exists_ == IfExists::append;
  if (is_new_log && !make_name_durable(path_)) stop_with_errno(name_);
}

// Some file systems hold none of these, which is no reason to lose the data.
void Output::set_attributes() {
  const int file = file_.get();
  const std::optional<struct stat>& model = source_ ? source_ : existing_;
  mode_t mode = model ? model->st_mode & 0777 : default_permissions();
  if (model && fchown(file, static_cast<uid_t>(-1), model->st_gid) != 0) {
    // The file has another group, which must get no more than everybody had.
    mode &= ~mode_t{0070} | (mode & 0007) << 3;
  }
  fchmod(file, mode);
  if (source_) {
    const std::array times{source_->st_atim, source_->st_mtim};
    futimens(file, times.data());
  }
  if (model) std::ignore = fchown(file, model->st_uid, static_cast<gid_t>(-1));
}

void Output::move_into_place() {
  if (if_exists_ != IfExists::replace) {
    // Unlike renaming, linking fails if the name has been taken meanwhile.
    if (link(temporary_path_.c_str(), path_.c_str()) == 0) {
      unlink(temporary_path_.c_str());
      return;
    }
    if (name_is_taken(path_)) refuse_existing(name_);
  }
  if (std::rename(temporary_path_.c_str(), path_.c_str()) != 0) stop_with_errno(name_);
}

}  // namespace treepack::cli
