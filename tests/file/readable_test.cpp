// A writer knows whether its readers will take what it wrote.
#include "file/numbered_log.h"

namespace treepack {
namespace {

Forest star(std::size_t leaves) {
  ForestBuilder builder;
  const std::size_t column = builder.add_column("number", Type::uint64);
  builder.open_node();
  for (std::uint64_t leaf = 0; leaf < leaves; ++leaf) {
    builder.open_node();
    builder.set(column, leaf * leaf % 1000);
    builder.close_node();
  }
  builder.close_node();
  builder.end_tree();
  return unwrap(builder.finish());
}

bool every_block_is_read(const RandomSource& file, const Limits& limits) {
  return !failure_of([&] {
    const FileReader reader = unwrap(FileReader::open(file, {limits}));
    for (std::size_t block = 0; block < reader.block_count(); ++block) {
      unwrap(reader.read_block(block));
    }
  });
}

TEST_CASE("an appender and a writer agree with a reader at every value of every limit") {
  const Forest forest = star(300);
  for (const auto limit : {&Limits::nodes, &Limits::columns, &Limits::memory, &Limits::work}) {
    int refusals = 0;
    for (std::uint64_t value = 0; value < 100'000; value += value / 8 + 1) {
      CAPTURE(value);
      AppendOptions options;
      options.limits.*limit = value;
      MemoryFile appended;
      Appender log = unwrap(Appender::open(appended, options));
      unwrap(log.append(forest));
      unwrap(log.sync());
      CHECK(log.readable().ok() == every_block_is_read(appended, options.limits));
      refusals += !log.readable();

      MemoryFile written;
      Writer writer = unwrap(Writer::create(written, options.write, options.limits));
      unwrap(writer.write(forest));
      unwrap(writer.finish());
      CHECK(writer.readable().ok() == log.readable().ok());
    }
    CHECK(refusals > 0);
  }
}

TEST_CASE("a block that readers will refuse is stored, and later ones do not hide it") {
  AppendOptions options = kSmallBlocks;
  options.limits.nodes = 100;
  MemoryFile file;
  Appender log = unwrap(Appender::open(file, options));
  unwrap(log.append(star(99)));
  CHECK(log.readable());
  unwrap(log.append(star(100)));
  CHECK(log.readable().error().kind == ErrorKind::over_limit);
  unwrap(log.sync());
  unwrap(log.append(star(5)));
  unwrap(log.sync());
  CHECK(log.readable().error().remedy == Remedy::raise_limits);
  CHECK(unwrap(unwrap(FileReader::open(file)).read_tree(1)).node_count() == 101);
}

TEST_CASE("an index that readers will refuse is reported too") {
  AppendOptions options = kSmallBlocks;
  options.limits.memory = 8192;
  MemoryFile file;
  Appender log = unwrap(Appender::open(file, options));
  for (int stream = 0; stream < 100; ++stream) {
    unwrap(log.append(numbered_trees(log.tree_count())));
    unwrap(log.sync());
    REQUIRE(log.readable().ok() == every_block_is_read(file, options.limits));
  }
  CHECK_FALSE(log.readable());
}

}  // namespace
}  // namespace treepack
