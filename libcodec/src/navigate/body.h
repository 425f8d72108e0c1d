// Format: navigable.md, "The payload".
// The body of a navigable block: 64-bit words in pages, each with a checksum of its own.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "base/bytes.h"
#include "treepack/io.h"

namespace treepack {

// Appends what follows the head's blob, which `payload` holds.
void put_body(std::string_view body, std::string& payload);

// No byte is given out until its page has passed its checksum. Threads may share it.
class Body {
 public:
  static constexpr std::uint64_t kPageSize = 4096;

  // Both check the head's blob, and borrow the rest of the payload. The first checks every page
  // too.
  static std::unique_ptr<const Body> of_payload(std::string_view head_blob, std::string_view rest);
  // Unless the source is in memory, a page is read when it is first needed, and is kept.
  static std::unique_ptr<const Body> in_file(std::string_view head_blob, const RandomSource& source,
                                             std::uint64_t begin, std::uint64_t end,
                                             Budget& budget);

  std::uint64_t size() const { return size_; }

  // Requires 0 < size <= kPageSize, and that the bytes are within the body.
  const char* short_run(std::uint64_t begin, std::uint64_t size) const {
    if (!is_checked(begin / kPageSize) || !is_checked((begin + size - 1) / kPageSize))
        [[unlikely]] {
      check(begin, size);
    }
    return bytes_ + begin;
  }
  // Requires that the bytes are within the body.
  std::string_view run(std::uint64_t begin, std::uint64_t size) const {
    check(begin, size);
    return {bytes_ + begin, size};
  }

 private:
  // `rest_start` is at least the first four bytes of the `rest_size` that follow the blob.
  Body(std::string_view head_blob, std::string_view rest_start, std::uint64_t rest_size);

  bool is_checked(std::uint64_t page) const {
    return checked_[page].load(std::memory_order_acquire);
  }
  void check(std::uint64_t begin, std::uint64_t size) const;
  void check_page(std::uint64_t page) const;
  void fetch(std::uint64_t begin, std::uint64_t size) const;

  const char* bytes_ = nullptr;
  std::uint64_t size_ = 0;
  std::uint64_t pages_ = 0;
  std::optional<std::uint64_t> offset_;  // In the file.
  std::uint32_t seed_;
  std::unique_ptr<std::atomic<bool>[]> checked_;
  mutable std::mutex mutex_;

  const RandomSource* source_ = nullptr;
  std::unique_ptr<char[]> fetched_;
  std::unique_ptr<bool[]> has_checksums_;  // For each page of them.
};

// Some consecutive words of a body. Reading outside them is `corrupt`, whatever led there.
class Region {
 public:
  Region() = default;
  Region(const Body& body, std::uint64_t first, std::uint64_t size)
      : body_(&body), first_(first), size_(size) {}

  std::uint64_t size() const { return size_; }
  // Requires 0 < count <= 512.
  const char* words(std::uint64_t index, std::uint64_t count) const {
    require(index < size_ && count <= size_ - index, kOutside);
    return body_->short_run(8 * (first_ + index), 8 * count);
  }
  std::uint64_t operator[](std::uint64_t index) const {
    return load<std::uint64_t>(words(index, 1));
  }
  // Requires width <= 64.
  std::uint64_t bits(std::uint64_t first_bit, unsigned width) const {
    if (width == 0) return 0;
    require(first_bit / 64 < size_ && width <= 64 * size_ - first_bit, kOutside);
    // One load has any field of up to 57 bits, with no branch on where it lies.
    const std::uint64_t byte = std::min(first_bit / 8, 8 * size_ - 8);
    const auto skip = static_cast<unsigned>(first_bit - 8 * byte);
    std::uint64_t field = load<std::uint64_t>(body_->short_run(8 * first_ + byte, 8)) >> skip;
    if (skip + width > 64) [[unlikely]] {
      field |= std::uint64_t{load<std::uint8_t>(body_->short_run(8 * first_ + byte + 8, 1))}
               << (64 - skip);
    }
    return field << (64 - width) >> (64 - width);
  }
  std::string_view bytes(std::uint64_t begin, std::uint64_t end) const {
    require(begin <= end && end <= 8 * size_, kOutside);
    return body_->run(8 * first_ + begin, end - begin);
  }

 private:
  static constexpr const char* kOutside = "a place lies outside its array";

  const Body* body_ = nullptr;
  std::uint64_t first_ = 0;
  std::uint64_t size_ = 0;
};

// A section of a navigable block has fields of its own, and takes regions of the body in turn.
class SectionReader : public ByteReader {
 public:
  SectionReader(std::string_view section, const Body& body)
      : ByteReader(section), body_(body), next_(varint()) {}

  Region region(std::uint64_t words) {
    const std::uint64_t all = body_.size() / 8;
    require(next_ <= all && words <= all - next_, "an array runs past the end of the body");
    next_ += words;
    return {body_, next_ - words, words};
  }
  Region region_of_bytes(std::uint64_t size) { return region(size / 8 + (size % 8 != 0 ? 1 : 0)); }

 private:
  const Body& body_;
  std::uint64_t next_;
};

struct SectionWriter {
  explicit SectionWriter(std::string& block_body) : body(block_body) {
    put_varint(section, body.size() / 8);
  }
  // Pads what has been appended to the body.
  void end_region() { body.resize((body.size() + 7) / 8 * 8); }

  std::string section;
  std::string& body;
};

}  // namespace treepack
