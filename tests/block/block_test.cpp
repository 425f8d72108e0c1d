#include "block/block.h"

#include "block/block_decoder.h"
#include "file/frame.h"
#include "random_forest.h"
#include "support.h"

namespace treepack {
namespace {

Frame coded(const ForestData& forest, bool modelled) {
  return {{.trees = forest.shapes.tree_count()}, encode_block({forest}, {.modelled = modelled}, 0)};
}

TEST_CASE("random forests round-trip, and a modelled block is never the larger") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const ForestData forest = random_forest(seed);
    const Frame frames[] = {coded(forest, false), coded(forest, true)};
    for (const Frame& frame : frames) {
      Budget budget{Limits{}};
      CHECK(decode_block(frame, budget).forest == forest);
    }
    CHECK(frames[1].payload.size() <= frames[0].payload.size());
  }
}

TEST_CASE("random forests round-trip at the best level, and at any price of time") {
  std::size_t tabled = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const ForestData forest = random_forest(seed, 300);
    const WriteOptions options{.block_size = std::uint64_t{1} << (10 + seed % 12),
                               .best = seed % 10 == 0};
    const Frame frame{{.trees = forest.shapes.tree_count()}, encode_block({forest}, options, 0)};
    Budget budget{Limits{}};
    CHECK(decode_block(frame, budget).forest == forest);
    for (const auto& column : describe_block(frame, budget).columns)
      tabled += column.coding.starts_with("tabled") ? 1 : 0;
  }
  CHECK(tabled > 10);
}

TEST_CASE("a column decodes alone as it does with the rest, most of which are left") {
  std::size_t others = 0;
  std::size_t others_decoded = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const ForestData forest = random_forest(seed);
    const Frame frame = coded(forest, seed % 3 != 0);
    for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
      Budget budget;
      BlockDecoder decoder(frame, budget);
      decoder.decode(number);
      const std::vector<Column> columns = std::move(decoder).finish().forest.columns;
      CHECK(columns[number] == forest.columns[number]);
      for (std::uint32_t other = 0; other < columns.size(); ++other) {
        if (other == number || forest.columns[other].size() == 0) continue;
        ++others;
        others_decoded += columns[other].size() > 0 ? 1 : 0;
      }
    }
  }
  CHECK(others_decoded > 0);
  CHECK(others_decoded < others / 4);
}

TEST_CASE("a report accounts for every byte of the payload") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Frame frame = coded(random_forest(seed), seed % 2 == 0);
    Budget budget;
    const BlockReport report = describe_block(frame, budget);
    std::uint64_t end = 0;
    for (const BlockReport::Field& field : report.fields) {
      CHECK(field.offset == end);
      end += field.size;
    }
    CHECK(end == frame.payload.size());
    std::uint64_t used = report.head_bytes + report.shape_bytes;
    for (const auto& column : report.columns) used += column.bytes;
    CHECK(used == frame.payload.size());
  }
}

TEST_CASE("a damaged payload gives an error of the format's own kinds, or some forest") {
  std::mt19937_64 random(5);
  int refused = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Frame good = coded(random_forest(seed, 20), seed % 2 == 0);
    for (int trial = 0; trial < 40; ++trial) {
      Frame frame = good;
      frame.payload[random() % frame.payload.size()] = static_cast<char>(random());
      Budget budget{Limits{.memory = 1 << 24, .work = 1 << 24}};
      const auto kind = failure_of([&] { decode_block(frame, budget); });
      if (!kind) continue;
      ++refused;
      CHECK((kind == ErrorKind::corrupt || kind == ErrorKind::unsupported ||
             kind == ErrorKind::over_limit));
    }
  }
  CHECK(refused > 1000);
}

}  // namespace
}  // namespace treepack
