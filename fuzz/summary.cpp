// Clades and consensus trees are those that counting sets of leaves, one tree at a time, gives.
#include "treepack/summary.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "base/failure.h"
#include "samples.h"

namespace treepack::fuzz {
namespace {

using Leaves = std::uint32_t;  // A bit for each, and the first is "a".
using Counts = std::map<Leaves, double>;

struct Subtree {
  std::string text;
  Leaves leaves;
};

struct Run {
  std::uint32_t taxa;
  bool rooted;
  std::string text{};
  Counts counts{};
  double weight = 0;

  Leaves all() const { return (1U << taxa) - 1; }
  // A split goes by its side without "a".
  Leaves key_of(Leaves side) const { return !rooted && (side & 1) != 0 ? all() ^ side : side; }
  bool is_trivial(Leaves side) const {
    return std::popcount(side) < 2 || std::popcount(all() ^ side) < (rooted ? 1 : 2);
  }
};

// Joins from one to three subtrees at a time, so that there are chains and wide nodes too.
void add_tree(Choices& choices, Run& run) {
  std::vector<Subtree> waiting;
  waiting.reserve(run.taxa);
  for (std::uint32_t taxon = 0; taxon < run.taxa; ++taxon) {
    waiting.push_back({std::string(1, static_cast<char>('a' + taxon)), 1U << taxon});
  }
  std::set<Leaves> clades;
  while (waiting.size() > 1) {
    constexpr std::size_t kWidths[] = {2, 2, 2, 3, 1};
    constexpr const char* kLengths[] = {":1", ":0.25", ":0", ":3e2", ":-1", ":1e308", ""};
    Subtree joined{"(", 0};
    for (std::size_t left = std::min(choices.one_of(kWidths), waiting.size()); left > 0; --left) {
      const auto child = waiting.begin() + choices.below(waiting.size());
      joined.text += child->text + choices.one_of(kLengths) + (left > 1 ? ',' : ')');
      joined.leaves |= child->leaves;
      waiting.erase(child);
    }
    if (!run.is_trivial(joined.leaves)) clades.insert(run.key_of(joined.leaves));
    waiting.push_back(joined);
  }
  const std::uint32_t quarters = choices.flag() ? 1 + choices.below(8) : 4;
  if (quarters != 4) run.text += "[&W " + std::to_string(quarters) + "/4] ";
  run.text += waiting[0].text + ";\n";
  run.weight += quarters / 4.0;
  for (const Leaves clade : clades) run.counts[clade] += quarters / 4.0;
}

// Of 16 levels, most are the fast one.
std::string packed_newick(std::string_view text, unsigned level, std::size_t block_size) {
  PackOptions options;
  options.from = "newick";
  options.modelled = level == 15;
  options.navigable = level == 14;
  options.block_size = block_size;
  return packed(text, options);
}

SummaryInput input_of(const std::string& file) {
  return {unwrap(TableReader::open(std::make_shared<MemorySource>(file)))};
}

Counts counted(const std::string& file, const Run& run) {
  Counts counts;
  CladeOptions options;
  options.rooted = run.rooted;
  const SummaryInput input = input_of(file);
  double last = run.weight + 1;
  const auto visit = [&](const Clade& clade) {
    Leaves side = 0;
    for (const std::string_view label : clade.labels) side |= 1U << (label[0] - 'a');
    expect(clade.count <= last, "the most frequent clades come first");
    expect(counts.emplace(run.key_of(side), clade.count).second, "a clade comes once");
    last = clade.count;
    return true;
  };
  unwrap(count_clades({&input, 1}, visit, options));
  return counts;
}

void check_consensus(const std::string& file, const Run& run, ConsensusMethod method) {
  ConsensusOptions options;
  options.rooted = run.rooted;
  options.method = method;
  const SummaryInput input = input_of(file);
  std::string text;
  StringSink sink(text);
  unwrap(write_consensus({&input, 1}, sink, options));
  const Counts kept = counted(packed_newick(text, 0, 1024), run);
  for (const auto& [clade, count] : kept) {
    expect(run.counts.contains(clade), "a consensus has only clades that some tree has");
  }
  if (method == ConsensusMethod::mcc) return;
  for (const auto& [clade, count] : run.counts) {
    const bool is_due =
        method == ConsensusMethod::strict ? count == run.weight : 2 * count > run.weight;
    expect(kept.contains(clade) == is_due, "a consensus has the clades that are frequent enough");
  }
}

void check(std::string_view input) {
  Choices choices(input);
  const unsigned level = choices.below(16);
  const std::size_t block_size = 1 + 4 * choices.below(256);
  Run run{1 + choices.below(9), choices.flag()};
  constexpr ConsensusMethod kMethods[] = {ConsensusMethod::majority, ConsensusMethod::strict,
                                          ConsensusMethod::mcc};
  const ConsensusMethod method = choices.one_of(kMethods);
  for (std::uint32_t left = 1 + choices.below(6); left > 0; --left) add_tree(choices, run);
  const std::string file = packed_newick(run.text, level, block_size);
  succeeded(guarded([&] {
    expect(counted(file, run) == run.counts, "a clade counts the weight of the trees that have it");
    check_consensus(file, run, method);
  }));
}

Inputs seeds() { return noise(100, 256); }

Inputs dictionary() { return {std::string(8, '\0')}; }

}  // namespace

Harness summary_harness() { return {"summary", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
