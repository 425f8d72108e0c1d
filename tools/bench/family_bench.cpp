// Counting beside the quadratic methods, and family sections beside the Catalan section.
#include <ctime>
#include <string>

#include "baselines/red_black_counts.h"
#include "baselines/search_tree.h"
#include "family/counting.h"
#include "family/family_set.h"
#include "family/section/family_section.h"
#include "measure.h"

namespace treepack::bench {
namespace {

constexpr std::uint64_t kPrime = 1'000'000'007;
constexpr std::uint32_t kBlockNodes = 1'000'000;

std::uint32_t size_of(const benchmark::State& state) {
  return static_cast<std::uint32_t>(state.range(0));
}

void count_baseline(benchmark::State& state, const char* name,
                    std::uint64_t (*method)(std::size_t)) {
  const std::string key = std::to_string(size_of(state));
  std::uint64_t count = 0;
  remember(name + key, measure(state, [&] { count = method(size_of(state)); }));
  remember("count" + key, static_cast<double>(count));
}

void count_red_black(benchmark::State& state) {
  const std::string key = std::to_string(size_of(state));
  Budget budget;
  const SeriesRing ring(kPrime, budget);
  mpz_class count;
  const double seconds =
      measure(state, [&] { count = count_family({FamilyKind::red_black}, size_of(state), ring); });
  remember("series" + key, seconds);
  for (const std::string baseline : {"schoolbook", "recurrence"}) {
    if (recall(baseline + key) == 0) continue;
    state.counters["faster_than_" + baseline] = recall(baseline + key) / seconds;
    if (count != recall("count" + key)) state.SkipWithError("the counts differ");
  }
  const double tenth = recall("series" + std::to_string(size_of(state) / 10));
  if (tenth > 0) state.counters["times_a_tenth_the_size"] = seconds / tenth;
}

// Balanced trees come from insertions and deletions; the others are uniform, and ordered.
Shapes make_block(const FamilyName& family, std::uint32_t size) {
  Shapes shapes{kBinary};
  if (family.kind == FamilyKind::avl || family.kind == FamilyKind::red_black) {
    const auto rule =
        family.kind == FamilyKind::avl ? SearchTree::Rule::avl : SearchTree::Rule::red_black;
    while (shapes.node_count() < kBlockNodes) {
      SearchTree(rule, size, shapes.tree_count()).append_to(shapes);
    }
    return shapes;
  }
  const auto set = make_family_set(family);
  shapes.arity = set->arity();
  Random random(1);
  Budget budget;
  for (std::uint32_t nodes = 0; nodes < kBlockNodes; nodes = shapes.node_count()) {
    set->sample(size, random, shapes, budget);
  }
  shapes.arity = kOrdered;
  shapes.slots.clear();
  return shapes;
}

// From finding the family to reading the shapes back, as `pack` does with no options.
void section(benchmark::State& state, const char* name) {
  const Shapes shapes = make_block(parse_family_name(name), size_of(state));
  const double nodes = shapes.node_count();
  std::string bytes;
  Budget budget;
  const std::clock_t start = std::clock();
  const auto catalan = write_shape_section(shapes, ShapeCoding::automatic, Order::preorder, bytes);
  read_shape_section(bytes, shapes.arity, shapes.tree_count(), shapes.node_count(), budget);
  const double catalan_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  ShapeSectionStats stats;
  Shapes back;
  const double seconds = measure(state, [&] {
    bytes.clear();
    stats =
        write_family_section(shapes, find_family(shapes).value(), ShapeCoding::automatic, bytes);
    back =
        read_family_section(bytes, shapes.arity, shapes.tree_count(), shapes.node_count(), budget);
  });
  if (back != shapes) state.SkipWithError("the trees came back changed");
  state.counters["bits_per_node"] = static_cast<double>(stats.shape_bits) / nodes;
  state.counters["catalan_bits_per_node"] = static_cast<double>(catalan.shape_bits) / nodes;
  state.counters["ns_per_node"] = seconds * 1e9 / nodes;
  state.counters["times_catalan"] = seconds / catalan_seconds;
}

constexpr auto kMs = benchmark::kMillisecond;

BENCHMARK_CAPTURE(count_baseline, schoolbook, "schoolbook", red_black_by_schoolbook<kPrime>)
    ->Arg(5'000)
    ->Unit(kMs);
BENCHMARK_CAPTURE(count_baseline, recurrence, "recurrence", red_black_by_recurrence<kPrime>)
    ->Arg(5'000)
    ->Unit(kMs);
BENCHMARK(count_red_black)->Arg(5'000)->Arg(20'000)->Arg(200'000)->MinTime(3)->Unit(kMs);
BENCHMARK_CAPTURE(section, red_black, "red-black")->Arg(20)->Arg(1'000)->Arg(100'000)->Unit(kMs);
BENCHMARK_CAPTURE(section, avl, "avl")->Arg(20)->Arg(1'000)->Arg(100'000)->Unit(kMs);
BENCHMARK_CAPTURE(section, full, "full")->Arg(31)->Arg(2'001)->Arg(100'001)->Unit(kMs);
BENCHMARK_CAPTURE(section, unary_binary, "degrees:0,1,2")->Arg(30)->Arg(1'000)->Unit(kMs);
BENCHMARK_CAPTURE(section, btree, "btree:2,4")->Arg(20)->Arg(1'000)->Unit(kMs);

}  // namespace
}  // namespace treepack::bench
