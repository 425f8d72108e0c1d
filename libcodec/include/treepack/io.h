// Where bytes come from and go to. For files on disk, see file.h.
//
// Implementations report failure as an Error, usually of kind `io`, and must not throw.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "treepack/error.h"

namespace treepack {

class TREEPACK_EXPORT Source {
 public:
  virtual ~Source() = default;
  // Fills the start of `buffer` and returns how many bytes that was: 0 only at the end.
  virtual Result<std::size_t> read(std::span<char> buffer) = 0;
};

// Bytes that can be read at any offset. Threads that share one call it concurrently.
class TREEPACK_EXPORT RandomSource {
 public:
  virtual ~RandomSource() = default;
  virtual std::uint64_t size() const = 0;
  // Fills all of `buffer`, which never reaches past `size()`.
  virtual Status read_at(std::uint64_t offset, std::span<char> buffer) const = 0;
  // All of the bytes, if they stay in one place while the source lives, as those of a mapped file
  // do. A TreeView then reads them where they are.
  virtual std::string_view bytes_in_memory() const { return {}; }
};

class TREEPACK_EXPORT Sink {
 public:
  virtual ~Sink() = default;
  // Takes all of `bytes`.
  virtual Status write(std::string_view bytes) = 0;
};

// Borrows `bytes`, which may be a mapped file.
class TREEPACK_EXPORT MemorySource final : public Source, public RandomSource {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes) {}
  Result<std::size_t> read(std::span<char> buffer) override;
  std::uint64_t size() const override { return bytes_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override;
  std::string_view bytes_in_memory() const override { return bytes_; }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
};

// Appends to a string that it borrows.
class TREEPACK_EXPORT StringSink final : public Sink {
 public:
  explicit StringSink(std::string& out) : out_(out) {}
  Status write(std::string_view bytes) override;

 private:
  std::string& out_;
};

}  // namespace treepack
