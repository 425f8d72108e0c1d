// From child links to an index and back, beside the published algorithm and plain 2n-bit packing.
// Each benchmark checks that its trees come back the same.
#include <algorithm>
#include <string>

#include "baselines/plain_split_index.h"
#include "measure.h"
#include "shape/random.h"
#include "shape/tree_coder.h"

namespace treepack::bench {
namespace {

enum class Kind { random, left_path, right_path, zigzag };
using RoundTrip = std::function<void(const LinkedTree& tree, LinkedTree& back)>;

std::uint32_t size_of(const benchmark::State& state) {
  return static_cast<std::uint32_t>(state.range(0));
}

// Many small trees, so that the branch predictor cannot learn them.
std::vector<LinkedTree> make_trees(Kind kind, std::uint32_t nodes) {
  std::vector<LinkedTree> trees(std::max(1U, 16'000 / nodes));
  Random random(1);
  Budget budget;
  std::vector<std::uint32_t> stack;
  for (LinkedTree& tree : trees) {
    if (kind == Kind::random) {
      Shapes shapes{kBinary};
      append_random_tree(nodes, random, shapes, budget);
      link(shapes.tree(0), tree, stack);
      continue;
    }
    tree.assign(nodes, {kNoNode, kNoNode});
    for (std::uint32_t node = 1; node < nodes; ++node) {
      tree[node - 1][kind == Kind::zigzag ? node % 2 : kind == Kind::right_path] = node;
    }
  }
  return trees;
}

// Returns the nanoseconds a node.
double time_round_trips(benchmark::State& state, Kind kind, const RoundTrip& round_trip) {
  const std::vector<LinkedTree> trees = make_trees(kind, size_of(state));
  std::vector<LinkedTree> back(trees.size());
  const double seconds = measure(state, [&] {
    for (std::size_t i = 0; i < trees.size(); ++i) round_trip(trees[i], back[i]);
  });
  if (back != trees) state.SkipWithError("the trees came back changed");
  return state.counters["ns_per_node"] =
             seconds * 1e9 / static_cast<double>(trees.size() * size_of(state));
}

// Through a bit stream, as a block does. With no order, the natural word is stored.
double time_coder(benchmark::State& state, Kind kind, std::optional<Order> order) {
  TreeCoder coder(order.value_or(Order::preorder));
  Shapes shapes{kBinary};
  std::vector<std::uint32_t> stack;
  std::string bytes;
  return time_round_trips(state, kind, [&](const LinkedTree& tree, LinkedTree& back) {
    Budget budget{no_limits()};
    flatten(tree, shapes, stack);
    bytes.clear();
    BitWriter out(bytes);
    order ? coder.write_index(shapes.tree(0), out, budget)
          : coder.write_natural(shapes.tree(0), out, budget);
    out.finish();
    shapes.clear();
    BitReader in(bytes);
    order ? coder.read_index(in, size_of(state), shapes, budget)
          : coder.read_natural(in, size_of(state), shapes, budget);
    link(shapes.tree(0), back, stack);
  });
}

std::string baseline_key(const benchmark::State& state) {
  return "baseline/" + std::to_string(size_of(state));
}

void baseline(benchmark::State& state) {
  const PlainSplitIndex coder(size_of(state));
  const auto round_trip = [&](const LinkedTree& tree, LinkedTree& back) {
    coder.unrank(size_of(state), coder.rank(tree), back);
  };
  remember(baseline_key(state), time_round_trips(state, Kind::random, round_trip));
}

void coded(benchmark::State& state, std::optional<Order> order) {
  const double time = time_coder(state, Kind::random, order);
  const double baseline = recall(baseline_key(state));
  if (baseline > 0) state.counters["speedup"] = baseline / time;
}

// `growth` is the time for the tree over that for the smaller one before it.
void scaling(benchmark::State& state, Kind kind) {
  const double time = time_coder(state, kind, Order::preorder) * size_of(state);
  const std::string key = "scaling/" + std::to_string(static_cast<int>(kind)) + "/";
  remember(key + std::to_string(size_of(state)), time);
  const double smaller = recall(key + std::to_string(size_of(state) / 10));
  if (smaller > 0) state.counters["growth"] = time / smaller;
  state.counters["peak_MB"] = peak_megabytes();
}

void large_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
}

void usual_sizes(benchmark::internal::Benchmark* benchmark) {
  for (const int nodes : {16, 36, 64, 256, 1'000, 4'096, 16'000}) benchmark->Arg(nodes);
  benchmark->Unit(benchmark::kMillisecond);
}

// These come first, so that the baseline's table is no part of their peak memory.
BENCHMARK_CAPTURE(scaling, random, Kind::random)->Apply(large_sizes);
BENCHMARK_CAPTURE(scaling, left_path, Kind::left_path)->Apply(large_sizes);
BENCHMARK_CAPTURE(scaling, right_path, Kind::right_path)->Apply(large_sizes);
BENCHMARK_CAPTURE(scaling, zigzag, Kind::zigzag)->Apply(large_sizes);

BENCHMARK(baseline)->Apply(usual_sizes);
BENCHMARK_CAPTURE(coded, preorder, Order::preorder)->Apply(usual_sizes);
BENCHMARK_CAPTURE(coded, level, Order::level)->Apply(usual_sizes);
BENCHMARK_CAPTURE(coded, split, Order::split)->Apply(usual_sizes)->Arg(100'000);
BENCHMARK_CAPTURE(coded, natural, std::nullopt)->Apply(usual_sizes);

}  // namespace
}  // namespace treepack::bench
