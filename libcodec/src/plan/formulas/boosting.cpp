#include "plan/formulas/boosting.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/float_math.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

using Group = std::vector<std::uint32_t>;

constexpr std::uint32_t kSampledForks = 512;
constexpr std::size_t kFewestForks = 8;

struct Relationship {
  Group values;
  Group weights;
  double lambda = 0;
  double leaf_scale = 1;
};

// A quantity at a node with two children, and at those.
struct Triple {
  double parent, left, right;
};

class Forks {
 public:
  explicit Forks(BlockSoFar& so_far)
      : forest_(so_far.forest()), topology_(so_far.features().topology()) {
    for (const std::uint32_t node : spread_sample(forest_.shapes.node_count(), kSampledForks)) {
      if (forest_.shapes.child_counts[node] == 2) nodes_.push_back(node);
    }
  }

  std::size_t size() const { return nodes_.size(); }
  unsigned leaves_under(std::size_t fork) const {
    const std::uint32_t left = nodes_[fork] + 1;
    return (topology_.sizes[left] == 1 ? 1 : 0) +
           (topology_.sizes[topology_.next_sibling(left)] == 1 ? 1 : 0);
  }
  std::vector<Triple> read(const Group& group) const {
    std::vector<Triple> triples;
    triples.reserve(nodes_.size());
    for (const std::uint32_t node : nodes_) {
      triples.push_back(
          {at(group, node), at(group, node + 1), at(group, topology_.next_sibling(node + 1))});
    }
    return triples;
  }

 private:
  double at(const Group& group, std::uint32_t node) const {
    for (const std::uint32_t number : group) {
      const Column& column = forest_.columns[number];
      if (const std::uint32_t index = column.find(node); index != kNoValue)
        return number_of(column, index);
    }
    return kNoNumber;
  }

  const ForestData& forest_;
  const Topology& topology_;
  std::vector<std::uint32_t> nodes_;
};

bool adds_up(const std::vector<Triple>& weights) {
  const auto adds = [](const Triple& w) {
    return std::abs(w.left + w.right - w.parent) < w.parent / 1000;
  };
  return static_cast<std::size_t>(std::count_if(weights.begin(), weights.end(), adds)) >
         weights.size() * 3 / 4;
}

enum class Target { value, gain };

Prediction predict(const Relationship& found, Target target, std::uint32_t own, double factor = 1) {
  FormulaWriter out;
  const auto lambda = out.constant(found.lambda);
  struct Side {
    FormulaWriter::Line weight, damped, gradient;
  };
  const auto side = [&](Relation child) {
    auto value = out.any_of(found.values, own, child);
    if (found.leaf_scale != 1) {
      const auto at_leaf = out.multiply(value, out.operand({Origin::leaf, child}));
      value = out.or_else(out.multiply(at_leaf, out.constant(found.leaf_scale)), value);
    }
    const auto weight = out.any_of(found.weights, own, child);
    const auto damped = out.add(weight, lambda);
    return Side{weight, damped, out.multiply(value, damped)};
  };
  const Side left = side(Relation::first_child);
  const Side right = side(Relation::last_child);
  const auto gradient = out.add(left.gradient, right.gradient);
  const auto damped = out.add(left.damped, right.weight);
  const auto mean = out.divide(gradient, damped);
  if (target == Target::value) return {out.formula(), Walk::postorder};
  const auto score = [&](const Side& each) {
    return out.divide(out.multiply(each.gradient, each.gradient), each.damped);
  };
  const auto left_score = score(left);
  const auto children = out.add(left_score, score(right));
  const auto gain = out.subtract(children, out.multiply(mean, gradient));
  if (factor != 1) out.multiply(gain, out.constant(factor));
  return {out.formula()};
}

std::vector<double> fit_lambda(const Forks& forks, const std::vector<Triple>& v,
                               const std::vector<Triple>& w) {
  std::vector<double> estimates;
  for (std::size_t at = 0; at < forks.size(); ++at) {
    const double excess = v[at].parent - v[at].left - v[at].right;
    if (forks.leaves_under(at) > 0 || excess == 0) continue;
    estimates.push_back(
        (v[at].left * w[at].left + v[at].right * w[at].right - v[at].parent * w[at].parent) /
        excess);
  }
  std::vector<double> lambdas = likely_constants(std::move(estimates));
  // The usual settings, which noise may hide.
  lambdas.insert(lambdas.begin(), {0, 1});
  return lambdas;
}

std::vector<double> fit_leaf_scale(const Forks& forks, const std::vector<Triple>& v,
                                   const std::vector<Triple>& w, double lambda) {
  std::vector<double> estimates;
  for (std::size_t at = 0; at < forks.size(); ++at) {
    const double children =
        v[at].left * (w[at].left + lambda) + v[at].right * (w[at].right + lambda);
    if (forks.leaves_under(at) == 2 && children != 0)
      estimates.push_back(v[at].parent * (w[at].parent + lambda) / children);
  }
  std::vector<double> scales = likely_constants(std::move(estimates));
  scales.insert(scales.begin(), 1);
  return scales;
}

// Whether parents mostly lie between their children, as means do, whatever the leaves' scale.
bool may_be_means(const Forks& forks, const std::vector<Triple>& v) {
  std::size_t tried = 0;
  std::size_t between = 0;
  for (std::size_t at = 0; at < forks.size(); ++at) {
    if (is_nan(v[at].parent + v[at].left + v[at].right)) return false;
    if (forks.leaves_under(at) > 0) continue;
    ++tried;
    between += (v[at].parent - v[at].left) * (v[at].parent - v[at].right) < 0 ? 1 : 0;
  }
  return between * 4 >= tried * 3;
}

// Fits the constants. Nothing unless the estimator's column then is clearly a weighted mean.
std::optional<Relationship> fit(FormulaEstimator& estimator, Relationship trial,
                                const Forks& forks) {
  const std::vector<Triple> v = forks.read(trial.values);
  const std::vector<Triple> w = forks.read(trial.weights);
  if (!may_be_means(forks, v)) return std::nullopt;
  std::optional<Relationship> best;
  double most = estimator.plain_bits() / 8;
  for (const double lambda : fit_lambda(forks, v, w)) {
    for (const double scale : fit_leaf_scale(forks, v, w, lambda)) {
      trial.lambda = lambda;
      trial.leaf_scale = scale;
      const double saving =
          estimator.saving(predict(trial, Target::value, estimator.candidate().number()));
      if (saving <= most) continue;
      most = saving;
      best = trial;
    }
  }
  return best;
}

bool holds(const Group& group, std::uint32_t column) {
  return std::find(group.begin(), group.end(), column) != group.end();
}

void propose_all(const Relationship& found, std::span<FormulaEstimator> estimators,
                 std::span<std::vector<Proposal>> proposals) {
  for (std::size_t at = 0; at < estimators.size(); ++at) {
    const std::uint32_t own = estimators[at].candidate().number();
    if (holds(found.values, own)) {
      propose(estimators[at], predict(found, Target::value, own), proposals[at]);
    } else if (!holds(found.weights, own)) {
      for (const double factor : estimators[at].fit_factors(predict(found, Target::gain, own))) {
        propose(estimators[at], predict(found, Target::gain, own, factor), proposals[at]);
      }
    }
  }
}

}  // namespace

void propose_boosting(std::span<FormulaEstimator> estimators,
                      std::span<std::vector<Proposal>> proposals) {
  constexpr std::size_t kFewestColumns = 2;
  constexpr std::size_t kMostWeights = 3;
  if (estimators.size() < kFewestColumns) return;
  BlockSoFar& so_far = estimators[0].candidate().so_far();
  const Forks forks(so_far);
  if (forks.size() < kFewestForks) return;
  Group of_nodes;
  for (const FormulaEstimator& estimator : estimators) {
    if (estimator.candidate().column().scope == Scope::node)
      of_nodes.push_back(estimator.candidate().number());
  }
  std::vector<Group> weights;
  for (const std::uint32_t number : of_nodes) {
    Group group = namesakes(so_far.forest(), number, of_nodes);
    if (group[0] == number && weights.size() < kMostWeights && adds_up(forks.read(group)))
      weights.push_back(std::move(group));
  }
  for (const Group& weight : weights) {
    for (FormulaEstimator& estimator : estimators) {
      const std::uint32_t own = estimator.candidate().number();
      if (!holds(of_nodes, own) || holds(weight, own)) continue;
      if (const auto found =
              fit(estimator, {namesakes(so_far.forest(), own, of_nodes), weight}, forks)) {
        propose_all(*found, estimators, proposals);
      }
    }
  }
}

}  // namespace treepack
