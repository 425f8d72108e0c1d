#include "summary/heights.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/float_math.h"

namespace treepack {

bool find_heights(const SampleTree& tree, std::vector<double>& heights) {
  if (tree.lengths.empty()) return false;
  heights.resize(tree.nodes.size());
  // Backwards, each node comes after its parent, which leaves its depth here once for each child.
  std::vector<double> parent_depths;
  double deepest = -HUGE_VAL;
  for (std::size_t node = heights.size(); node-- > 0;) {
    double depth = 0;
    if (!parent_depths.empty()) {
      depth = parent_depths.back() + tree.lengths[node];
      parent_depths.pop_back();
    }
    if (!is_finite(depth)) return false;
    heights[node] = depth;
    if (tree.nodes[node] >= 0) {
      deepest = std::max(deepest, depth);
    } else {
      parent_depths.insert(parent_depths.end(), static_cast<std::size_t>(-tree.nodes[node]), depth);
    }
  }
  for (double& height : heights) height = deepest - height;
  return true;
}

HeightSummary summarise_heights(std::span<const double> heights, std::span<const double> weights) {
  struct Point {
    double height;
    double weight;
    double weight_so_far = 0;  // With its own.
  };
  std::vector<Point> points;
  points.reserve(heights.size());
  for (std::size_t at = 0; at < heights.size(); ++at)
    points.push_back({heights[at], weights.empty() ? 1 : weights[at]});
  std::ranges::sort(points, {},
                    [](const Point& point) { return std::pair(point.height, point.weight); });
  double total = 0;
  double excess = 0;  // Over the least, so that equal heights have just that mean.
  bool are_repeats = true;
  for (Point& point : points) {
    point.weight_so_far = total += point.weight;
    excess += point.weight * (point.height - points[0].height);
    are_repeats &= point.weight == std::floor(point.weight);
  }
  const double lowest = points.front().height;
  const double highest = points.back().height;
  HeightSummary summary{lowest + excess / total, 0, {lowest, highest}, {lowest, highest}};

  const double slack = total * kWeightTolerance;
  const auto reaching = [&](double weight) {
    return std::ranges::lower_bound(points, weight, {}, &Point::weight_so_far);
  };
  summary.median =
      reaching(total / 2 - slack)->height / 2 + reaching(total / 2 + slack)->height / 2;
  const double held = are_repeats ? std::floor(0.95 * total + 0.5) : 0.95 * total;
  double narrowest = HUGE_VAL;
  for (const Point& first : points) {
    const auto last = reaching(first.weight_so_far - first.weight + held - slack);
    if (last == points.end()) break;
    if (last->height - first.height >= narrowest) continue;
    narrowest = last->height - first.height;
    summary.interval[0] = first.height;
    summary.interval[1] = last->height;
  }
  return summary;
}

}  // namespace treepack
