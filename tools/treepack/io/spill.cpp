#include "io/spill.h"

#include <cstdlib>
#include <utility>

#include "failure.h"

namespace treepack::cli {

void Spill::open_file() {
  const char* const chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  name_ = "a temporary file in " + folder;
  std::string path = folder + "/treepack-XXXXXX";
  file_.reset(mkstemp(path.data()));
  if (!file_ || unlink(path.c_str()) != 0) stop_with_errno(name_);
}

Status Spill::write(std::string_view bytes) {
  return status_of([&] {
    size_ += bytes.size();
    if (size_ <= most_held_) {
      held_ += bytes;
      return;
    }
    if (!file_) open_file();
    if (!file_.write_all(std::exchange(held_, {})) || !file_.write_all(bytes))
      stop_with_errno(name_);
  });
}

Status Spill::read_at(std::uint64_t offset, std::span<char> buffer) const {
  if (!file_) return MemorySource(held_).read_at(offset, buffer);
  return status_of([&] { file_.read_at(offset, buffer, name_); });
}

}  // namespace treepack::cli
