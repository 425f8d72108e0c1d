// No damage passes for data, by any way of reading.
#include <algorithm>

#include "fuzz/files.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

bool is_damage(std::optional<ErrorKind> kind) {
  return kind == ErrorKind::corrupt || kind == ErrorKind::truncated ||
         kind == ErrorKind::not_treepack;
}

void read_forests(std::string_view file) {
  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source));
  while (unwrap(reader.next())) continue;
}

void read_backwards_by_index(std::string_view file) {
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text_by_index(MemorySource(file), sink, {.to = "shape", .trees = {.step = -1}}));
}

// What `unpack` wrote before it noticed must be the start of the true text.
bool is_refused(std::string_view file, std::string_view true_text) {
  MemorySource source(file);
  std::string text;
  StringSink sink(text);
  return is_damage(failure_of([&] { unwrap(unpack_text(source, sink)); })) &&
         true_text.starts_with(text) && is_damage(failure_of([&] { read_forests(file); })) &&
         is_damage(failure_of([&] { read_backwards_by_index(file); }));
}

// Tables are chosen only for long files. Their middle is one payload under one checksum, so a few
// places in it stand for all.
bool is_tried(std::size_t at, std::size_t size) {
  constexpr std::size_t kWholeEnd = 150;
  return at < kWholeEnd || size - at <= kWholeEnd || at % (size / (4 * kWholeEnd) * 16 + 1) == 0;
}

TEST_CASE("the samples have a block of each kind") {
  for (const char* kind : {"index", "index with text", "natural", "modelled", "modelled with text",
                           "clades with text", "full", "avl", "red-black", "btree", "kary",
                           "degrees", "packed values", "modelled values"}) {
    CHECK_MESSAGE(file_of_each_kind().contains(kind), std::string(kind));
  }
}

TEST_CASE("every flipped bit and every cut is an error, in each kind of block") {
  for (const auto& entry : file_of_each_kind()) {
    INFO(entry.first);
    const std::string& file = entry.second;
    const std::string text = text_of(file);
    for (std::size_t at = 0; at < file.size(); ++at) {
      if (!is_tried(at, file.size())) continue;
      CAPTURE(at);
      REQUIRE(is_refused(file.substr(0, at), text));
      for (unsigned bit = 0; bit < 8; ++bit) {
        std::string flipped = file;
        flipped[at] = static_cast<char>(flipped[at] ^ 1 << bit);
        REQUIRE(is_refused(flipped, text));
      }
    }
  }
}

TEST_CASE("any part of a file that is dropped, repeated or swapped is an error") {
  const std::string text = numbered_lines(0, 10);
  const std::vector<std::string> parts = parts_of(numbered_file(0, 10));
  REQUIRE(parts.size() == 7);
  REQUIRE_FALSE(is_refused(joined(parts), text));
  for (std::ptrdiff_t one = 0; one < std::ssize(parts); ++one) {
    CAPTURE(one);
    std::vector<std::string> dropped = parts;
    dropped.erase(dropped.begin() + one);
    CHECK(is_refused(joined(dropped), text));
    for (std::ptrdiff_t other = 0; other < std::ssize(parts); ++other) {
      CAPTURE(other);
      std::vector<std::string> repeated = parts;
      repeated.insert(repeated.begin() + other + 1, parts.begin()[one]);
      CHECK(is_refused(joined(repeated), text));
      std::vector<std::string> swapped = parts;
      std::iter_swap(swapped.begin() + one, swapped.begin() + other);
      CHECK(is_refused(joined(swapped), text) == (one != other));
    }
  }
}

}  // namespace
}  // namespace treepack
