#include <algorithm>
#include <cmath>

#include "base/float_math.h"
#include "convert/column_names.h"
#include "convert/converter.h"
#include "summary/annotator.h"
#include "treepack/summary.h"

namespace treepack {
namespace {

std::vector<std::uint32_t> frequent_clades(const CladeTable& table, ConsensusMethod method) {
  std::vector<std::uint32_t> kept;
  for (std::uint32_t clade = table.taxon_count(); clade < table.size(); ++clade) {
    const double weight = table[clade].weight;
    const bool is_kept = method == ConsensusMethod::strict
                             ? weight == table.total_weight()
                             : weight > table.total_weight() / 2 * (1 + kWeightTolerance);
    if (is_kept) kept.push_back(clade);
  }
  return kept;
}

std::vector<std::uint32_t> most_credible_clades(Sample& sample, CladeTable& table, Budget& budget) {
  std::vector<double> scores;
  make_room(scores, table.size(), budget);
  for (std::uint32_t clade = 0; clade < table.size(); ++clade) {
    scores.push_back(portable_log2(table[clade].weight) - portable_log2(table.total_weight()));
  }
  std::vector<std::uint32_t> best;
  double to_beat = -HUGE_VAL;
  sample.for_each({}, [&](const SampleTree& tree) {
    const std::span<const std::uint32_t> clades = table.clades_of(tree);
    require(table.size() == scores.size(), "the trees changed while they were read");
    double score = 0;
    for (const std::uint32_t clade : clades) score += scores[clade];
    if (score <= to_beat) return;
    // Equal products must tie, in whatever order their logarithms were added.
    to_beat = score + (1 - score) * kWeightTolerance;
    best.assign(clades.begin(), clades.end());
  });
  std::erase_if(best, [&](std::uint32_t clade) { return clade < table.taxon_count(); });
  return best;
}

// For each node; or none, if a tree lacks a length.
std::vector<HeightSummary> heights_of(std::span<const ConsensusNode> nodes, Sample& sample,
                                      CladeTable& table, Budget& budget) {
  struct Series {
    std::vector<double> heights;
    std::vector<double> weights;  // Empty while they are all 1.
  };
  budget.take_memory(nodes.size(), sizeof(Series) + sizeof(HeightSummary));
  budget.take_memory(table.size(), sizeof(std::uint32_t));
  std::vector<Series> series(nodes.size());
  std::vector<std::uint32_t> node_of(table.size(), kNoNode);
  for (std::uint32_t node = 0; node < nodes.size(); ++node) node_of[nodes[node].clade] = node;

  bool have_lengths = true;
  std::vector<double> heights;
  sample.for_each({.with_lengths = true}, [&](const SampleTree& tree) {
    have_lengths = have_lengths && find_heights(tree, heights);
    if (!have_lengths) return;
    const std::span<const std::uint32_t> clades = table.clades_of(tree);
    require(table.size() == node_of.size(), "the trees changed while they were read");
    for (std::size_t at = 0; at < clades.size(); ++at) {
      if (node_of[clades[at]] == kNoNode) continue;
      Series& own = series[node_of[clades[at]]];
      if (tree.weight != 1 || !own.weights.empty()) {
        make_room(own.weights, own.heights.size() + 1 - own.weights.size(), budget);
        own.weights.resize(own.heights.size(), 1);
        own.weights.push_back(tree.weight);
      }
      make_room(own.heights, 1, budget);
      own.heights.push_back(heights[at]);
    }
  });
  std::vector<HeightSummary> summaries;
  if (!have_lengths) {
    sample.warn("some branches have no length, so there are no heights");
    return summaries;
  }
  for (const Series& own : series) {
    require(!own.heights.empty(), "the trees changed while they were read");
    const ScopedMemory points(budget, own.heights.size(), 3 * sizeof(double));
    budget.take_work(own.heights.size(), 32);
    summaries.push_back(summarise_heights(own.heights, own.weights));
  }
  return summaries;
}

Block consensus_of(Sample& sample, const ConsensusOptions& options, Budget& budget) {
  const bool is_mcc = options.method == ConsensusMethod::mcc;
  const bool needs_heights = options.lengths != ConsensusLengths::mean;
  constexpr const char* kNoHeights = "heights need the method mcc, and rooted trees with lengths";
  if (needs_heights && !is_mcc) fail(ErrorKind::misuse, kNoHeights);
  CladeTable table(sample, {.with_lengths = true, .will_repeat = is_mcc}, budget);
  const std::vector<ConsensusNode> nodes = nest_clades(
      table,
      is_mcc ? most_credible_clades(sample, table, budget) : frequent_clades(table, options.method),
      budget);
  const bool rooted = sample.basis().rooted;
  const bool has_lengths = std::ranges::any_of(
      nodes, [&](const ConsensusNode& node) { return table[node.clade].length_weight > 0; });
  std::vector<HeightSummary> heights;
  if (is_mcc && rooted && has_lengths) heights = heights_of(nodes, sample, table, budget);
  if (needs_heights && heights.empty()) fail(ErrorKind::misuse, kNoHeights);

  Annotator annotator(nodes, table, budget);
  annotator.add_labels(sample.rules());
  if (!is_mcc) annotator.add_support("label");
  if (needs_heights) {
    annotator.add_lengths_from(heights, options.lengths == ConsensusLengths::from_mean_heights
                                            ? &HeightSummary::mean
                                            : &HeightSummary::median);
  } else if (has_lengths) {
    annotator.add_mean_lengths();
  }
  annotator.add_support("support");
  if (is_mcc) annotator.add_support("posterior");
  if (!heights.empty()) annotator.add_heights(heights);
  return std::move(annotator).finish(rooted);
}

}  // namespace

Result<SummaryBasis> write_consensus(std::span<const SummaryInput> inputs, Sink& text,
                                     const ConsensusOptions& options) noexcept {
  return guarded([&] {
    if (options.method > ConsensusMethod::mcc) fail(ErrorKind::misuse, "there is no such method");
    Budget budget = summary_budget(options);
    Sample sample(inputs, options);
    Block tree = consensus_of(sample, options, budget);
    ColumnNameCheck names(options.columns);
    for (const Column& column : tree.forest.columns) names.note(column);
    names.finish();

    const bool is_from_nexus = tree.layout && tree.layout->dialect == Dialect::nexus;
    const std::string_view own_format = is_from_nexus ? "nexus" : "newick";
    Converter converter(options.to.empty() ? own_format : options.to, text,
                        {options.guard_formulas, options.on_warning, options.columns});
    converter.write_alone(tree, 0, budget);
    return sample.basis();
  });
}

}  // namespace treepack
