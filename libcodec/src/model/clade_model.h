// Format: tree-models.md, "The clade model".
// Shapes and leaf labels together, given the clades (sets of leaves) seen earlier in the block:
// for many trees over the same taxa.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "shape/shapes.h"

namespace treepack {

struct CladeCode {
  std::string bytes;
  std::vector<std::uint32_t> clades;  // Each node's.
  std::uint64_t questions = 0;        // That the mixer was asked.
};

// `labels` is a first-use sequence with a number for each leaf. Nothing if the model does not
// apply (it needs ordered trees, none empty, with no lone child and no label twice in a tree), or
// if the trees have so little in common that it would be slow. For that, the time of
// a question is taken to be as bad as `bits_per_question`.
std::optional<CladeCode> encode_clade_model(const Shapes& shapes,
                                            const std::vector<std::uint32_t>& labels,
                                            double bits_per_question = 0);

struct CladeForest {
  Shapes shapes;
  std::vector<std::uint32_t> labels;
  std::vector<std::uint32_t> clades;
};

CladeForest decode_clade_model(std::string_view bytes, std::uint32_t trees, std::uint32_t nodes,
                               Budget& budget);

}  // namespace treepack
