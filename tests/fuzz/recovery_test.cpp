#include "file/stream_writer.h"
#include "fuzz/files.h"
#include "treepack/inspect.h"

namespace treepack {
namespace {

using Losses = std::vector<Loss>;

struct Recovered : Recovery {
  std::string file;
};

Recovered recovered(std::string_view damaged, const Limits& limits = {}, unsigned threads = 1) {
  std::string file;
  StringSink sink(file);
  return {unwrap(recover_file(MemorySource(damaged), sink, {limits, threads})), file};
}

void check_recovery(std::string_view damaged, const std::string& text, const Losses& losses) {
  const Recovered result = recovered(damaged);
  CHECK(result.found_damage);
  CHECK(text_of(result.file) == text);
  CHECK(result.trees == text.size() / numbered_lines(0, 1).size());
  CHECK((result.losses == losses));
}

Loss lost(int first, int trees) {
  return {Loss::Kind::trees, static_cast<std::uint64_t>(first), static_cast<std::uint64_t>(trees)};
}

Loss unknown_from(std::uint64_t first) { return {Loss::Kind::unknown, first}; }

std::string zeros_like(const std::string& part) { return std::string(part.size(), '\0'); }

TEST_CASE("a sound file is copied as it is, with its streams and its skippable frames") {
  StreamLedger ledger;
  std::string file = numbered_file(0, 7) + numbered_file(0, 0) + stream_header();
  file += ledger.add_frame(FrameKind::first_skippable, 0, "note");
  file += ledger.add_frame(FrameKind::trailer, 0, ledger.trailer_payload());
  for (const unsigned threads : {1, 3}) {
    const Recovered result = recovered(file, {}, threads);
    CHECK(result.file == file);
    CHECK_FALSE(result.found_damage);
  }
}

TEST_CASE("damage to one block of fifty loses that block's trees only") {
  const std::vector<std::string> parts = parts_of(numbered_file(0, 100));
  REQUIRE(parts.size() == 52);
  for (int block = 0; block < 50; ++block) {
    CAPTURE(block);
    const std::string& part = parts[block + 1];
    const std::size_t at = block * 7 % part.size();
    std::string flipped = part;
    flipped[at] ^= 4;
    const std::string damages[] = {flipped, zeros_like(part), "", part.substr(0, at),
                                   part.substr(0, at) + "junk" + part.substr(at + 1)};
    // Every kind at both ends, and one kind for each other block.
    for (int kind = 0; kind < 5; ++kind) {
      if (block != 0 && block != 49 && kind != block % 5) continue;
      std::vector<std::string> damaged = parts;
      damaged[block + 1] = damages[kind];
      check_recovery(joined(damaged),
                     numbered_lines(0, 2 * block) + numbered_lines(2 * block + 2, 100),
                     {lost(2 * block, 2)});
    }
  }
}

TEST_CASE("any flipped bit of a header or a trailer loses nothing") {
  const std::string stream = numbered_file(0, 4);
  const std::vector<std::string> parts = parts_of(stream);
  for (std::size_t bit = 0; bit < 16 * stream.size(); ++bit) {
    const std::size_t at = bit / 8 % stream.size();
    if (at >= parts[0].size() && at < stream.size() - parts.back().size()) continue;
    CAPTURE(bit);
    std::string file = stream + stream;
    file[bit / 8] = static_cast<char>(file[bit / 8] ^ 1 << bit % 8);
    check_recovery(file, numbered_lines(0, 4) + numbered_lines(0, 4), {});
  }
}

TEST_CASE("streams are told apart when the trailer and header between them are destroyed") {
  std::vector<std::string> parts = parts_of(numbered_file(0, 4));
  parts.front() = zeros_like(parts.front());
  parts.back() = zeros_like(parts.back());
  check_recovery(joined(parts) + joined(parts), numbered_lines(0, 4) + numbered_lines(0, 4), {});
}

TEST_CASE("a cut keeps the whole blocks before it, and owns up to the rest") {
  const std::string file = numbered_file(0, 6);
  const std::vector<Frame> frames = frames_of(file);
  for (std::size_t size = kStreamHeaderSize; size < file.size(); ++size) {
    CAPTURE(size);
    std::size_t whole = 0;
    while (whole < 3 && frames[whole + 1].offset <= size) ++whole;
    const int kept = 2 * static_cast<int>(whole);
    const std::size_t left = size - frames[whole].offset;
    Losses losses{unknown_from(kept)};
    if (whole < 3 && left >= frames[whole].header.size) {
      losses = {lost(kept, 2), unknown_from(kept + 2)};
    }
    // Three bytes show that it was the trailer.
    if (whole == 3 && left >= 3) losses.clear();
    check_recovery(file.substr(0, size), numbered_lines(0, kept), losses);
  }
}

TEST_CASE("a stream after a cut is kept, and losses are numbered through the file") {
  std::vector<std::string> second = parts_of(numbered_file(4, 10));
  second[2].clear();
  const std::vector<std::string> first = parts_of(numbered_file(0, 4));
  check_recovery(first[0] + first[1] + first[2].substr(0, 20) + joined(second),
                 numbered_lines(0, 2) + numbered_lines(4, 6) + numbered_lines(8, 10),
                 {lost(2, 2), unknown_from(4), lost(6, 2)});
}

TEST_CASE("garbage between frames loses nothing, unless a stream could have been there") {
  const std::string file = numbered_file(0, 6);
  const std::string text = numbered_lines(0, 6);
  std::string garbage = fuzz::noise(1, 9000)[0] + "\x89TPK" + std::string(kFrameMarker);
  for (std::size_t part = 1; part < 5; ++part) {
    std::vector<std::string> parts = parts_of(file);
    parts[part].insert(0, garbage);
    check_recovery(joined(parts), text, {});
  }
  check_recovery(file + "\r\n", text, {});
  check_recovery(file + "\x89T", text, {unknown_from(6)});
  check_recovery(file + zeros_like(file) + file, text + text, {unknown_from(6)});
  check_recovery(garbage + file, text, {unknown_from(0)});
}

TEST_CASE("repeated and swapped frames are put right") {
  const std::vector<std::string> parts = parts_of(numbered_file(0, 8));
  for (std::size_t one = 1; one < parts.size(); ++one) {
    for (std::size_t other = one + 1; other < parts.size(); ++other) {
      std::vector<std::string> changed = parts;
      std::swap(changed[one], changed[other]);
      check_recovery(joined(changed), numbered_lines(0, 8), {});
      changed = parts;
      changed[other] += parts[one];
      check_recovery(joined(changed), numbered_lines(0, 8), {});
    }
  }
}

TEST_CASE("a block from another file is reported") {
  std::vector<std::string> parts = parts_of(numbered_file(0, 6));
  parts[2] = parts_of(numbered_file(10, 16))[2];
  CHECK((recovered(joined(parts)).losses == Losses{{Loss::Kind::foreign, 0, 6}}));
}

TEST_CASE("a file stored inside a damaged block is not taken for trees") {
  std::vector<std::string> parts = parts_of(numbered_file(0, 4));
  parts[1] = encode_frame({.trees = 2}, numbered_file(50, 52));
  parts[1].back() ^= 1;
  check_recovery(joined(parts), numbered_lines(2, 4), {lost(0, 2)});
}

std::string with_first_payload(const std::string& payload) {
  std::vector<Frame> frames = frames_of(numbered_file(0, 4));
  frames[0].payload = payload;
  return fuzz::stream_of(std::span(frames).first(2));
}

TEST_CASE("a block that has its checksums is lost only if it is known to be corrupt") {
  check_recovery(with_first_payload("\x04\x01"), numbered_lines(2, 4), {lost(0, 2)});
  const std::string newer = with_first_payload("\x04\x7F");
  CHECK(recovered(newer).file == newer);
  CHECK(recovered(newer).unchecked_blocks == 1);
  CHECK(recovered(numbered_file(0, 4), {.nodes = 5}).file == numbered_file(0, 4));
}

TEST_CASE("other bytes, and frames of a later version, are refused") {
  CHECK(failure_of([] { recovered(""); }) == ErrorKind::not_treepack);
  CHECK(failure_of([] { recovered(numbered_lines(0, 9)); }) == ErrorKind::not_treepack);
  CHECK(failure_of([] { recovered(stream_header() + encode_frame({FrameKind{9}}, "")); }) ==
        ErrorKind::unsupported);
}

class CountingSource final : public RandomSource {
 public:
  explicit CountingSource(std::string_view bytes) : whole_(bytes) {}
  std::uint64_t size() const override { return whole_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    given += buffer.size();
    return whole_.read_at(offset, buffer);
  }

  mutable std::uint64_t given = 0;

 private:
  MemorySource whole_;
};

TEST_CASE("headers that claim one another's bytes do not make the search quadratic") {
  const std::string header = encode_frame({}, std::string(50000, 'x')).substr(0, 13);
  std::string file;
  while (file.size() < 100000) file += header;
  const CountingSource source(file);
  std::string copy;
  StringSink sink(copy);
  CHECK(unwrap(recover_file(source, sink)).trees == 0);
  CHECK(source.given < 20 * file.size());
}

}  // namespace
}  // namespace treepack
