// Clades and consensus trees of a sample of trees on one set of leaves, such as a posterior run.
//
// Trees are read a block at a time, and only their shapes, labels, weights and, for a consensus,
// lengths are decoded. Clades are told apart by a random 128-bit hash. Calls share nothing.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/table.h"
#include "treepack/unpack_text.h"

namespace treepack {

// Several are pooled. It is `misuse` if no tree of one is chosen, or if a tree has other leaves
// than the first, a leaf with no label, or two with the same.
struct SummaryInput {
  TableReader reader;
  std::string name{};  // For messages.
};

struct SummaryOptions {
  // Dropped from the start of each input: the larger of the two, rounded down.
  std::uint64_t burnin_trees = 0;
  double burnin_percent = 0;
  // Of the trees that each input has left.
  TreeSlice trees{};
  // Nothing follows the trees' `rooting`, which must then agree. With no mark they are unrooted.
  std::optional<bool> rooted{};
  // Where the labels are. The default is that of `TreeView::find`.
  std::string label_column{};
  // Bytes for the clades and heights. Each reader's own limits apply to its blocks.
  std::uint64_t memory = Limits{}.memory;
  // Blocks decoded at once. The result does not depend on it.
  unsigned threads = 1;
  // Called on the calling thread. May be empty; must not throw.
  std::function<void(std::string_view)> on_warning{};
};

// What was summarised.
struct SummaryBasis {
  std::uint64_t trees = 0;
  bool rooted = false;
  bool rooting_was_assumed = false;  // Neither the options nor the trees said.
};

struct Clade {
  // The sum of the weights of the trees that have it. A tree's weight is its `W`, or else 1.
  double count = 0;
  double frequency = 0;
  // Sorted. Of a split in unrooted trees, the smaller side; or if they are equal, the side without
  // the first tree's first leaf.
  std::span<const std::string_view> labels{};
};

struct CladeOptions : SummaryOptions {
  double min_frequency = 0;
};

// Passes `visit` each clade, most frequent first and then in the order met, until it returns false.
// Single leaves and the whole tree are left out. `visit` must not throw, or keep the labels.
TREEPACK_EXPORT Result<SummaryBasis> count_clades(std::span<const SummaryInput> inputs,
                                                  const std::function<bool(const Clade&)>& visit,
                                                  const CladeOptions& options = {}) noexcept;

enum class ConsensusMethod {
  majority,  // The clades of more than half of the trees.
  strict,    // Those of all of them.
  mcc,       // The first tree with the greatest product of its clades' frequencies.
};

// What a consensus tree's `length`s are. Heights need `mcc`, and rooted trees with lengths.
enum class ConsensusLengths { mean, from_mean_heights, from_median_heights };

struct ConsensusOptions : SummaryOptions {
  ConsensusMethod method = ConsensusMethod::majority;
  ConsensusLengths lengths = ConsensusLengths::mean;
  // As in UnpackOptions. An empty `to` is NEXUS if the first input was, and otherwise Newick.
  std::string to{};
  std::optional<std::vector<std::string>> columns{};
  bool guard_formulas = true;
};

// Writes one tree. Each inner node has its `support`, from 0 to 1; also as its `label`, or with
// `mcc` as its `posterior`. With `mcc`, rooted trees with lengths give each node a `height` (the
// mean), `height_median`, `height_95%_HPD` and `height_range`, as TreeAnnotator does.
TREEPACK_EXPORT Result<SummaryBasis> write_consensus(std::span<const SummaryInput> inputs,
                                                     Sink& text,
                                                     const ConsensusOptions& options = {}) noexcept;

}  // namespace treepack
