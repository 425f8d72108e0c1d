#include "base/io.h"

#include "base/failure.h"

namespace treepack {

std::size_t read_some(Source& source, std::span<char> buffer) {
  const std::size_t count = unwrap(call_host([&] { return source.read(buffer); }));
  if (count > buffer.size()) fail(ErrorKind::misuse, "a source overfilled its buffer");
  return count;
}

std::uint64_t size_of(const RandomSource& source) {
  return call_host([&] { return source.size(); });
}

void read_at(const RandomSource& source, std::uint64_t offset, std::span<char> buffer) {
  unwrap(call_host([&] { return source.read_at(offset, buffer); }));
}

std::string read_range(const RandomSource& source, std::uint64_t begin, std::uint64_t end) {
  std::string bytes(end - begin, '\0');
  read_at(source, begin, bytes);
  return bytes;
}

void write_to(Sink& sink, std::string_view bytes) {
  unwrap(call_host([&] { return sink.write(bytes); }));
}

Result<std::size_t> MemorySource::read(std::span<char> buffer) {
  const std::size_t count = bytes_.copy(buffer.data(), buffer.size(), position_);
  position_ += count;
  return count;
}

Status MemorySource::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return caught([&] {
    if (offset > bytes_.size() || buffer.size() > bytes_.size() - offset) {
      fail_at(ErrorKind::misuse, offset, "a read reaches past the end of the source");
    }
    bytes_.copy(buffer.data(), buffer.size(), offset);
  });
}

Status StringSink::write(std::string_view bytes) {
  return caught([&] { out_.append(bytes); });
}

}  // namespace treepack
