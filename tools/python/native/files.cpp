#include "files.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "failure.h"
#include "io/decompress.h"
#include "treepack/inspect.h"
#include "watch.h"

namespace treepack::python {
namespace {

constexpr std::size_t kWriteSize = std::size_t{1} << 20;

std::size_t copy_into(std::span<char> buffer, const py::bytes& bytes) {
  return static_cast<std::string_view>(bytes).copy(buffer.data(), buffer.size());
}

// `read_at(offset, size)` gives exactly that many bytes.
class FunctionRandomSource final : public RandomSource {
 public:
  FunctionRandomSource(const py::handle& read_at, std::uint64_t size)
      : read_at_(share(read_at)), size_(size) {}

  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return in_python(
        [&] { copy_into(buffer, call_python(read_at_, py::make_tuple(offset, buffer.size()))); });
  }

 private:
  SharedObject read_at_;
  std::uint64_t size_;
};

// Needs neither the GIL nor a position, so threads and forked processes can share it. Only a
// view reads the mapping, if there is one.
class DescriptorSource final : public RandomSource {
 public:
  DescriptorSource(int borrowed, std::uint64_t size, bool should_map)
      : descriptor_(fcntl(borrowed, F_DUPFD_CLOEXEC, 0)), size_(size) {
    if (descriptor_ < 0) {
      PyErr_SetFromErrno(PyExc_OSError);
      throw py::error_already_set();
    }
    if (should_map && size <= SIZE_MAX) map();
  }
  DescriptorSource(const DescriptorSource&) = delete;
  DescriptorSource& operator=(const DescriptorSource&) = delete;
  ~DescriptorSource() override {
    if (!mapped_.empty()) munmap(mapped_.data(), mapped_.size());
    close(descriptor_);
  }

  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    for (std::size_t filled = 0; filled < buffer.size();) {
      const ssize_t count = pread(descriptor_, buffer.data() + filled, buffer.size() - filled,
                                  static_cast<off_t>(offset + filled));
      if (count > 0) {
        filled += static_cast<std::size_t>(count);
      } else if (count == 0) {
        return Error{ErrorKind::io, "the file shrank while it was being read"};
      } else if (errno != EINTR) {
        return Error{ErrorKind::io, std::generic_category().message(errno)};
      }
    }
    return {};
  }
  std::string_view bytes_in_memory() const override { return {mapped_.data(), mapped_.size()}; }

 private:
  // A file that cannot be mapped is read as any other.
  void map() {
    void* const start = mmap(nullptr, size_, PROT_READ, MAP_SHARED, descriptor_, 0);
    if (start == MAP_FAILED) return;
    mapped_ = {static_cast<char*>(start), static_cast<std::size_t>(size_)};
    madvise(start, size_, MADV_RANDOM);
  }

  int descriptor_;
  std::uint64_t size_;
  std::span<char> mapped_;
};

// The tool's own reader of compressed text, so that both take the same files.
class Decompressor {
 public:
  Decompressor(const py::handle& read, py::object file) : raw_(read), file_(std::move(file)) {}

  py::bytes read(std::size_t size) {
    buffer_.resize(size);
    const std::size_t count = Watch(file_).run([&]() -> Result<std::size_t> {
      const Status opened = text_ ? Status{} : cli::status_of([&] { text_.emplace(raw_); });
      return opened ? text_->read(buffer_) : opened.error();
    });
    return {buffer_.data(), count};
  }

  std::uint64_t odd_padding() const { return text_ ? text_->odd_padding() : 0; }

 private:
  FunctionSource raw_;
  py::object file_;
  std::optional<cli::TextSource> text_;
  std::string buffer_;
};

// Raises for a compressor that cannot be read.
bool looks_compressed(std::string_view start, const py::object& file) {
  return Watch(file).run([&]() -> Result<bool> {
    MemorySource source(start);
    bool answer = false;
    const Status status = cli::status_of([&] { answer = cli::TextSource(source).is_compressed(); });
    return status ? Result<bool>(answer) : status.error();
  });
}

}  // namespace

Result<std::size_t> FunctionSource::read(std::span<char> buffer) {
  std::size_t count = 0;
  const Status status = in_python(
      [&] { count = copy_into(buffer, call_python(read_, py::make_tuple(buffer.size()))); });
  return status ? Result<std::size_t>(count) : status.error();
}

Status FunctionSink::write(std::string_view bytes) {
  return cli::status_of([&] {
    while (!bytes.empty()) {
      const std::string_view piece = bytes.substr(0, kWriteSize - held_.size());
      held_ += piece;
      bytes.remove_prefix(piece.size());
      if (held_.size() == kWriteSize) cli::take(flush());
    }
  });
}

Status FunctionSink::flush() {
  if (held_.empty()) return {};
  Status status = in_python([&] { call_python(write_, py::make_tuple(py::bytes(held_))); });
  held_.clear();
  return status;
}

void bind_files(py::module_& module) {
  using Shared = std::shared_ptr<RandomSource>;
  py::class_<RandomSource, Shared>(module, "RandomSource")
      .def_static("of_function",
                  [](const py::object& read_at, std::uint64_t size) -> Shared {
                    return std::make_shared<FunctionRandomSource>(read_at, size);
                  })
      .def_static("of_descriptor",
                  [](int descriptor, std::uint64_t size, bool should_map) -> Shared {
                    return std::make_shared<DescriptorSource>(descriptor, size, should_map);
                  })
      .def_property_readonly("size", &RandomSource::size);
  py::class_<Decompressor>(module, "Decompressor")
      .def(py::init<const py::object&, py::object>())
      .def("read", &Decompressor::read)
      .def_property_readonly("odd_padding", &Decompressor::odd_padding);
  module.def("looks_packed", &looks_packed);
  module.def("looks_compressed", &looks_compressed);
}

}  // namespace treepack::python
