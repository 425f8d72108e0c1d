// Format: navigable.md, "The payload".

#include "navigate/body.h"

#include <algorithm>
#include <utility>

#include "base/checksum.h"
#include "base/io.h"

namespace treepack {
namespace {

constexpr std::uint64_t kSumSize = sizeof(std::uint32_t);
constexpr std::uint64_t kSumsInPage = Body::kPageSize / kSumSize;

}  // namespace

void put_body(std::string_view body, std::string& payload) {
  const std::uint32_t seed = checksum(payload);
  payload.reserve(payload.size() + body.size() + body.size() / kSumsInPage + 2 * kSumSize);
  put_word(payload, seed);
  payload += body;
  for (std::uint64_t page = 0; page * Body::kPageSize < body.size(); ++page) {
    put_word(payload, checksum(body.substr(page * Body::kPageSize, Body::kPageSize), seed + page));
  }
}

std::unique_ptr<const Body> Body::of_payload(std::string_view head_blob, std::string_view rest) {
  std::unique_ptr<Body> body(new Body(head_blob, rest, rest.size()));
  body->bytes_ = rest.data() + kSumSize;
  body->check(0, body->size_);
  return body;
}

std::unique_ptr<const Body> Body::in_file(std::string_view head_blob, const RandomSource& source,
                                          std::uint64_t begin, std::uint64_t end, Budget& budget) {
  const std::string_view mapped = call_host([&] { return source.bytes_in_memory(); });
  const bool is_mapped = mapped.size() >= end;
  budget.take_memory(is_mapped ? (end - begin) / kPageSize : end - begin);
  std::unique_ptr<Body> body(
      new Body(head_blob, read_range(source, begin, std::min(end, begin + kSumSize)), end - begin));
  body->offset_ = begin + kSumSize;
  if (is_mapped) {
    body->bytes_ = mapped.data() + *body->offset_;
    return body;
  }
  body->source_ = &source;
  // The system gives memory only to the parts that are written.
  body->fetched_ = std::make_unique_for_overwrite<char[]>(end - begin);
  body->bytes_ = body->fetched_.get();
  body->has_checksums_ = std::make_unique<bool[]>(body->pages_ / kSumsInPage + 1);
  return body;
}

Body::Body(std::string_view head_blob, std::string_view rest_start, std::uint64_t rest_size)
    : seed_(ByteReader(rest_start).word<std::uint32_t>()) {
  require(checksum(head_blob) == seed_, "a block's head fails its checksum");
  const std::uint64_t stored_size = rest_size - kSumSize;
  pages_ = (stored_size + kPageSize + kSumSize - 1) / (kPageSize + kSumSize);
  size_ = stored_size - std::min(stored_size, pages_ * kSumSize);
  require(size_ % 8 == 0 && (size_ + kPageSize - 1) / kPageSize == pages_,
          "a body is not whole words with a checksum for each page");
  checked_ = std::make_unique<std::atomic<bool>[]>(pages_);
}

void Body::check(std::uint64_t begin, std::uint64_t size) const {
  if (size == 0) return;
  for (std::uint64_t page = begin / kPageSize; page * kPageSize < begin + size; ++page) {
    if (!is_checked(page)) check_page(page);
  }
}

void Body::fetch(std::uint64_t begin, std::uint64_t size) const {
  read_at(*source_, *offset_ + begin, {fetched_.get() + begin, size});
}

void Body::check_page(std::uint64_t page) const {
  const std::lock_guard lock(mutex_);
  if (is_checked(page)) return;
  const std::uint64_t begin = page * kPageSize;
  const std::uint64_t size = std::min(kPageSize, size_ - begin);
  if (source_ != nullptr) {
    fetch(begin, size);
    const std::uint64_t first = page / kSumsInPage * kSumsInPage;
    if (!has_checksums_[page / kSumsInPage]) {
      fetch(size_ + first * kSumSize, std::min(kSumsInPage, pages_ - first) * kSumSize);
      has_checksums_[page / kSumsInPage] = true;
    }
  }
  if (checksum({bytes_ + begin, size}, seed_ + page) !=
      load<std::uint32_t>(bytes_ + size_ + page * kSumSize)) {
    Error error{ErrorKind::corrupt, "a page fails its checksum"};
    if (offset_) error.offset = *offset_ + begin;
    throw Failure(std::move(error));
  }
  checked_[page].store(true, std::memory_order_release);
}

}  // namespace treepack
