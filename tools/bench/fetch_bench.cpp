// Writing a million small trees, and fetching one, with each kind and size of block.
#include <ctime>
#include <random>

#include "base/failure.h"
#include "counting_source.h"
#include "measure.h"
#include "treepack/file.h"
#include "treepack/stream.h"

namespace treepack::bench {
namespace {

constexpr std::uint64_t kTrees = 1'000'000;

// A root with up to three leaves, and at each node a number below 1,000 that favours small ones.
Forest small_trees() {
  std::mt19937_64 random(1);
  ForestBuilder builder;
  const std::size_t column = builder.add_column("size", Type::uint64);
  const auto open_node = [&] {
    builder.open_node();
    const std::uint64_t bound = 1 + random() % 1000;
    builder.set(column, std::uint64_t{random() % bound});
  };
  for (std::uint64_t tree = 0; tree < kTrees; ++tree) {
    open_node();
    for (auto leaves = random() % 4; leaves > 0; --leaves) {
      open_node();
      builder.close_node();
    }
    builder.close_node();
    builder.end_tree();
  }
  return unwrap(builder.finish());
}

void fetch(benchmark::State& state, const WriteOptions& options) {
  std::string file;
  StringSink sink(file);
  const Forest forest = small_trees();
  const std::clock_t start = std::clock();
  Writer writer = unwrap(Writer::create(sink, options));
  unwrap(writer.write(forest));
  unwrap(writer.finish());
  state.counters["write_s"] = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

  const CountingSource source(file);
  std::mt19937_64 random(2);
  measure(state, [&] { unwrap(unwrap(FileReader::open(source)).read_tree(random() % kTrees)); });
  state.counters["file_bytes"] = static_cast<double>(file.size());
  state.counters["percent_read"] = 100.0 * static_cast<double>(source.bytes_read) /
                                   static_cast<double>(file.size() * state.iterations());
}

BENCHMARK_CAPTURE(fetch, indexed_32K, AppendOptions{}.write)->Iterations(500);
BENCHMARK_CAPTURE(fetch, modelled_32K, WriteOptions{.block_size = 32 << 10})->Iterations(100);
BENCHMARK_CAPTURE(fetch, modelled_4M, WriteOptions{})->Iterations(5);

}  // namespace
}  // namespace treepack::bench
