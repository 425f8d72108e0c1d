#include "treepack/io.h"

#include "base/failure.h"

namespace treepack {

Result<std::size_t> MemorySource::read(std::span<char> buffer) {
  const std::size_t count = bytes_.copy(buffer.data(), buffer.size(), position_);
  position_ += count;
  return count;
}

Status MemorySource::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return guarded([&] {
    if (offset > bytes_.size() || buffer.size() > bytes_.size() - offset) {
      fail_at(ErrorKind::misuse, offset, "a read reaches past the end of the source");
    }
    bytes_.copy(buffer.data(), buffer.size(), offset);
  });
}

Status StringSink::write(std::string_view bytes) {
  return guarded([&] { out_.append(bytes); });
}

}  // namespace treepack
