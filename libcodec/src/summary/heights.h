// The heights of a clade through a sample, summed up as TreeAnnotator does.
#pragma once

#include <span>
#include <vector>

#include "summary/sample_tree.h"

namespace treepack {

// How far each node is above the farthest leaf from the root. False if a branch has no length.
bool find_heights(const SampleTree& tree, std::vector<double>& heights);

struct HeightSummary {
  double mean = 0;
  double median = 0;
  double interval[2] = {};  // The first of the narrowest that hold 95%.
  double range[2] = {};
};

// There must be some heights. Empty `weights` are all 1. Whole ones count as so many repeats.
HeightSummary summarise_heights(std::span<const double> heights, std::span<const double> weights);

}  // namespace treepack
