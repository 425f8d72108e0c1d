#include "plan/formulas/formulas.h"

#include <algorithm>
#include <array>

namespace treepack {
namespace {

constexpr std::array kNumberingFacts = {
    Origin::child_count, Origin::subtree_size,    Origin::node_number, Origin::tree_number,
    Origin::depth,       Origin::preorder_number, Origin::height,      Origin::level_number};

Prediction just(const Operand& operand, Walk walk = Walk::preorder) {
  return {{{FormulaLine::Kind::operand, operand}}, walk};
}

// In a tree whose leaves are level, a branch reaches from its sibling's top to its own node.
Prediction from_heights() {
  FormulaWriter out;
  const auto sibling = out.operand({Origin::own, Relation::previous_sibling, View::spine_sum});
  const auto below = out.operand({Origin::own, Relation::first_child, View::spine_sum});
  out.subtract(sibling, out.or_else(below, out.constant(0)));
  return {out.formula(), Walk::postorder};
}

void propose_multiples(FormulaEstimator& estimator, Origin other,
                       std::vector<Proposal>& proposals) {
  for (const bool only_leaves : {false, true}) {
    FormulaWriter base;
    auto line = base.operand({other});
    if (only_leaves) line = base.multiply(line, base.operand({Origin::leaf}));
    propose(estimator, {base.formula()}, proposals);
    if (is_integer(estimator.candidate().column())) return;
    for (const double factor : estimator.fit_factors({base.formula()})) {
      FormulaWriter scaled = base;
      scaled.multiply(line, scaled.constant(factor));
      propose(estimator, {scaled.formula()}, proposals);
    }
  }
}

// Veltkamp's splitting, which clears the low `bits` of a binary64.
Prediction rounded(const Prediction& prediction, unsigned bits) {
  FormulaWriter out;
  const auto exact = out.include(prediction.formula);
  const auto spread =
      out.multiply(exact, out.constant(static_cast<double>((std::uint64_t{1} << bits) + 1)));
  out.subtract(spread, out.subtract(spread, exact));
  return {out.formula(), prediction.walk};
}

bool reads_itself(const Formula& formula) {
  return std::any_of(formula.begin(), formula.end(), [](const FormulaLine& term) {
    return term.kind == FormulaLine::Kind::operand && term.operand.origin == Origin::own;
  });
}

}  // namespace

bool is_integer(const Column& column) {
  return column.type == Type::int64 || column.type == Type::uint64;
}

bool may_leave_preorder(const Candidate& candidate) {
  const Column& column = candidate.column();
  return column.scope == Scope::node && !column.list &&
         column.size() >= candidate.so_far().forest().shapes.node_count() / 64;
}

bool is_predictable(const Column& column) {
  return column.type != Type::bytes && column.type != Type::boolean &&
         column.size() >= kShortestPredicted && !(column.hidden && column.name.empty());
}

void propose(FormulaEstimator& estimator, Prediction prediction, std::vector<Proposal>& proposals) {
  constexpr std::size_t kLinesToRound = 4;
  double saving = estimator.saving(prediction);
  // Doubles that were once floats end in zeros, and a residual does only if the prediction does.
  if (estimator.unused_bits() > 0 && prediction.formula.size() > 1 &&
      prediction.formula.size() + kLinesToRound <= Recipe::kMaxLines) {
    Prediction coarse = rounded(prediction, estimator.unused_bits());
    if (const double more = estimator.saving(coarse); more > saving) {
      saving = more;
      prediction = std::move(coarse);
    }
  }
  if (saving > 0) proposals.push_back({std::move(prediction), saving});
}

Formula find_exact_fact(Candidate& candidate) {
  const Column& column = candidate.column();
  if (column.scope != Scope::node) return {};
  for (const Origin origin : kNumberingFacts) {
    const NodeTable& table = candidate.so_far().features().feature(origin);
    const std::uint64_t offset = column.words[0] - table[column.rows[0]];
    const auto agrees = [&](std::uint64_t word, std::uint32_t row) {
      return word - table[row] == offset;
    };
    if (std::ranges::equal(column.words, column.rows, agrees)) return just({origin}).formula;
  }
  return {};
}

std::vector<Proposal> propose_from_itself(FormulaEstimator& estimator,
                                          std::span<const Origin> keys) {
  const Column& column = estimator.candidate().column();
  const Shapes& shapes = estimator.candidate().so_far().forest().shapes;
  std::vector<Proposal> proposals;
  const auto consider = [&](const Operand& operand, Walk walk = Walk::preorder) {
    propose(estimator, just(operand, walk), proposals);
  };
  consider({Origin::own, Relation::previous_value});
  for (const Origin key : keys) consider({Origin::own, Relation::same_key, View::exact, key});
  if (is_integer(column)) {
    for (const Origin feature : kNumberingFacts) consider({feature});
  }
  // Other walks cost time in proportion to the block, which only a large share of it repays.
  if (column.scope == Scope::tree || column.size() < shapes.node_count() / 64) return proposals;
  consider({Origin::own, Relation::parent});
  consider({Origin::own, Relation::previous_sibling});
  if (column.list) return proposals;
  consider({Origin::own, Relation::last_child}, Walk::postorder);
  consider({Origin::own, Relation::self, View::children_sum}, Walk::postorder);
  if (shapes.arity == kBinary) consider({Origin::own, Relation::previous_value}, Walk::inorder);
  if (!is_integer(column) && column.size() > shapes.node_count() / 2) {
    propose(estimator, from_heights(), proposals);
  }
  return proposals;
}

std::vector<Proposal> propose_from_others(FormulaEstimator& estimator,
                                          std::span<const std::uint32_t> others) {
  Candidate& candidate = estimator.candidate();
  const Column& column = candidate.column();
  const ForestData& forest = candidate.so_far().forest();
  std::vector<Proposal> proposals;
  for (const std::uint32_t number : others) {
    const Column& other = forest.columns[number];
    if (number == candidate.number() || !is_predictable(other)) continue;
    propose_multiples(estimator, column_origin(number), proposals);
    if (!is_integer(column) || !is_integer(other) || other.scope == Scope::tree) continue;
    for (const Relation relation :
         {Relation::parent, Relation::last_child, Relation::previous_sibling,
          Relation::after_subtree, Relation::previous_in_order}) {
      propose(estimator, just({column_origin(number), relation}), proposals);
    }
  }
  const std::vector<std::uint32_t> group = namesakes(forest, candidate.number(), others);
  if (group.size() > 1) {
    FormulaWriter sum;
    const auto first = sum.any_of(group, candidate.number(), Relation::first_child);
    sum.add(first, sum.any_of(group, candidate.number(), Relation::last_child));
    propose(estimator, {sum.formula(), Walk::postorder}, proposals);
  }
  return proposals;
}

Proposal with_fallback(FormulaEstimator& estimator, const Proposal& base, const Prediction& other) {
  if (base.formula.size() + other.formula.size() >= Recipe::kMaxLines) return base;
  if (reads_itself(base.formula) && reads_itself(other.formula) && base.walk != other.walk)
    return base;
  Proposal best = base;
  for (const bool other_first : {false, true}) {
    FormulaWriter out;
    const auto first = out.include(other_first ? other.formula : base.formula);
    out.or_else(first, out.include(other_first ? base.formula : other.formula));
    const Prediction both{out.formula(), reads_itself(base.formula) ? base.walk : other.walk};
    const double saving = estimator.saving(both);
    if (saving > best.saving + estimator.plain_bits() / 100) best = {both, saving};
  }
  return best;
}

Proposal combine(FormulaEstimator& estimator, std::vector<Proposal> proposals) {
  constexpr std::size_t kMostTried = 8;
  constexpr int kMostFallbacks = 2;
  if (proposals.empty()) return {};
  std::stable_sort(proposals.begin(), proposals.end(),
                   [](const Proposal& a, const Proposal& b) { return a.saving > b.saving; });
  proposals.resize(std::min(proposals.size(), kMostTried));
  Proposal best = proposals[0];
  for (int round = 0; round < kMostFallbacks; ++round) {
    const Proposal base = best;
    for (const Proposal& other : proposals) {
      Proposal both = with_fallback(estimator, base, other);
      if (both.saving > best.saving + estimator.plain_bits() / 100) best = std::move(both);
    }
    if (best.saving == base.saving) break;
  }
  return best;
}

Proposal best_formula(FormulaEstimator& estimator, const Neighbours& neighbours,
                      const Prediction& foreseen) {
  std::vector<Proposal> proposals = propose_from_itself(estimator, neighbours.keys);
  for (Proposal& other : propose_from_others(estimator, neighbours.columns))
    proposals.push_back(std::move(other));
  if (!foreseen.formula.empty()) propose(estimator, foreseen, proposals);
  return combine(estimator, std::move(proposals));
}

FoundFormula find_formula(Candidate& candidate, const Repetition& repetition,
                          const Prediction& foreseen, const Neighbours& neighbours) {
  if (!is_predictable(candidate.column())) return {};
  FormulaEstimator estimator(candidate, &repetition);
  const Proposal found = best_formula(estimator, neighbours, foreseen);
  if (found.saving < estimator.plain_bits() / 50) return {};
  return {found, found.saving > estimator.plain_bits() / 3 && repetition.share() < 0.5};
}

std::vector<std::uint32_t> columns_read(const Formula& formula) {
  std::vector<std::uint32_t> columns;
  for (const FormulaLine& term : formula) {
    if (term.kind != FormulaLine::Kind::operand) continue;
    for (const Origin origin : {term.operand.origin, term.operand.key}) {
      if (is_column(origin)) columns.push_back(column_of(origin));
    }
  }
  return columns;
}

std::vector<std::uint32_t> namesakes(const ForestData& forest, std::uint32_t column,
                                     std::span<const std::uint32_t> others) {
  const Column& own = forest.columns[column];
  for (const std::uint32_t number : others) {
    const Column& other = forest.columns[number];
    if (number != column && is_predictable(other) && other.name == own.name &&
        other.path == own.path && own.scope == Scope::node && other.scope == Scope::node) {
      return {std::min(column, number), std::max(column, number)};
    }
  }
  return {column};
}

}  // namespace treepack
