// Writing a million small trees, and fetching one, with each kind and size of block.
#include <ctime>
#include <random>

#include "base/failure.h"
#include "counting_source.h"
#include "measure.h"
#include "small_trees.h"
#include "treepack/file.h"
#include "treepack/stream.h"

namespace treepack::bench {
namespace {

constexpr std::uint64_t kTrees = 1'000'000;

void fetch(benchmark::State& state, const WriteOptions& options) {
  std::string file;
  StringSink sink(file);
  std::mt19937_64 for_trees(1);
  const Forest forest = small_trees(kTrees, for_trees);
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
