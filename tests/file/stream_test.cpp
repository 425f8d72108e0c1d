#include "treepack/stream.h"

#include <string>
#include <vector>

#include "file/file_index.h"
#include "file/frame_reader.h"
#include "support.h"

namespace treepack {
namespace {

// Tree k is a root holding `first + k`, with one child.
Forest numbered_trees(std::int64_t first, int count) {
  ForestBuilder builder;
  const std::size_t number = builder.add_column("number", Type::int64);
  for (int tree = 0; tree < count; ++tree) {
    builder.open_node();
    builder.set(number, first + tree);
    builder.open_node();
    builder.close_node();
    builder.close_node();
    builder.end_tree();
  }
  return unwrap(builder.finish());
}

// Five trees to a block.
std::string packed(int trees, std::int64_t first = 0, unsigned threads = 1) {
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink, {.block_size = 70, .threads = threads}));
  for (int done = 0; done < trees; done += 3) {
    unwrap(writer.write(numbered_trees(first + done, std::min(3, trees - done))));
  }
  unwrap(writer.finish());
  return file;
}

std::vector<std::int64_t> numbers_in(std::string_view file) {
  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source));
  std::vector<std::int64_t> numbers;
  while (const std::optional<Forest> forest = unwrap(reader.next())) {
    for (std::size_t tree = 0; tree < forest->tree_count(); ++tree) {
      numbers.push_back(std::get<std::int64_t>(forest->root(tree).value("number")));
    }
  }
  return numbers;
}

std::optional<ErrorKind> reading(const std::string& file) {
  return failure_of([&] { numbers_in(file); });
}

std::vector<FramePlace> places_in(std::string_view file) {
  return read_file_index(MemorySource(file), {});
}

TEST_CASE("forests are cut and joined into blocks, and read back in order") {
  const std::string file = packed(12);
  CHECK(numbers_in(file) == std::vector<std::int64_t>{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
  const auto places = places_in(file);
  REQUIRE(places.size() == 3);
  CHECK(places[2].first_tree == 10);
  CHECK(places[2].trees == 2);
}

TEST_CASE("the bytes do not depend on the number of threads") {
  CHECK(packed(40, 0, 3) == packed(40));
}

TEST_CASE("streams end to end are a file, an empty one among them") {
  const std::string file = packed(6) + packed(0) + packed(1, 100);
  CHECK(numbers_in(file) == std::vector<std::int64_t>{0, 1, 2, 3, 4, 5, 100});
  const auto places = places_in(file);
  REQUIRE(places.size() == 3);
  CHECK(read_frame(MemorySource(file), places[2], {}).first_tree == 6);
}

TEST_CASE("every cut is reported as one, by reading and by the index") {
  const std::string file = packed(12);
  for (std::size_t size = 1; size < file.size(); ++size) {
    CHECK(reading(file.substr(0, size)) == ErrorKind::truncated);
    CHECK(failure_of([&] { places_in(file.substr(0, size)); }) == ErrorKind::truncated);
  }
}

TEST_CASE("a block from the same place in another stream is noticed") {
  std::string file = packed(12, 1000);
  const std::string other = packed(12, 2000);
  const FramePlace place = places_in(file)[1];
  REQUIRE(places_in(other)[1].offset == place.offset);
  REQUIRE(places_in(other)[1].size == place.size);
  file.replace(place.offset, place.size, other, place.offset, place.size);
  CHECK(reading(file) == ErrorKind::corrupt);
}

std::string with_frame_of_kind(unsigned kind) {
  StreamLedger ledger;
  const std::string frame = encode_frame(ledger.next_header(static_cast<FrameKind>(kind), 0), "x");
  ledger.add({frame.size(), 0}, 0);
  return stream_header() + frame +
         encode_frame(ledger.next_header(FrameKind::trailer, 0), ledger.trailer_payload());
}

TEST_CASE("an unknown frame is skipped if its kind allows, and is otherwise unsupported") {
  CHECK(reading(with_frame_of_kind(0x90)) == std::nullopt);
  CHECK(reading(with_frame_of_kind(0x10)) == ErrorKind::unsupported);
}

TEST_CASE("other bytes are not a treepack file") {
  CHECK(reading("") == ErrorKind::not_treepack);
  CHECK(reading("((a,b),c);\n") == ErrorKind::not_treepack);
  CHECK(reading(packed(1) + "junk") == ErrorKind::corrupt);
}

TEST_CASE("a reader keeps to its limits, and repeats its error") {
  const std::string file = packed(5);
  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source, {.nodes = 9}));
  CHECK(reader.next().error().kind == ErrorKind::over_limit);
  CHECK(reader.next().error().kind == ErrorKind::over_limit);
}

TEST_CASE("nothing can be written after the trailer") {
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink));
  REQUIRE(writer.finish().ok());
  CHECK(writer.write(numbered_trees(0, 1)).error().kind == ErrorKind::misuse);
}

}  // namespace
}  // namespace treepack
