#include "plan/formulas/rule_parts.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/float_math.h"
#include "column/bound_operand.h"
#include "forest/arithmetic.h"
#include "plan/formulas/formulas.h"

namespace treepack {
namespace {

// Sums are sought among all pairs of these columns' operands. A short column repays fewer.
constexpr std::size_t kMostTermColumns = 8;
constexpr std::size_t kMostSums = 8;
constexpr std::size_t kSumSample = 96;
constexpr std::size_t kMostTestedValues = 4;

class PartReader {
 public:
  PartReader(OwnColumn& own_column, std::span<const std::uint32_t> sample)
      : own_column_(own_column), sample_(sample) {}

  // Empty if the operand is nowhere to be had.
  std::vector<double> read(const Operand& operand) const {
    BoundOperand bound(own_column_, operand);
    std::vector<double> values;
    values.reserve(sample_.size());
    bool found = false;
    for (const std::uint32_t index : sample_) {
      values.push_back(bound.number(index));
      found = found || !is_nan(values.back());
    }
    return found ? values : std::vector<double>();
  }

  void add_term(const Operand& operand, std::vector<RuleTerm>& terms) const {
    std::vector<double> values = read(operand);
    if (!values.empty()) terms.push_back({.base = operand, .values = std::move(values)});
  }

  // Against each of its commonest values.
  void add_value_tests(const Operand& operand, std::vector<RuleTest>& tests) const {
    const std::vector<double> values = read(operand);
    std::map<double, std::size_t> counts;
    for (const double value : values) {
      if (!is_nan(value)) ++counts[value];
      if (counts.size() > values.size() / 4) return;
    }
    if (counts.size() < 2) return;
    std::vector<std::pair<double, std::size_t>> common(counts.begin(), counts.end());
    std::stable_sort(common.begin(), common.end(),
                     [](const auto& a, const auto& b) { return a.second > b.second; });
    common.resize(std::min(common.size(), kMostTestedValues));
    for (const auto& [constant, count] : common) {
      RuleTest& test = tests.emplace_back(RuleTest{.operand = operand, .constant = constant});
      for (const double value : values) test.differs.push_back(std::abs(value - constant) > 0);
    }
  }

 private:
  OwnColumn& own_column_;
  std::span<const std::uint32_t> sample_;
};

std::vector<Operand> relatives_of(Origin origin, bool of_nodes) {
  using enum Relation;
  std::vector<Operand> operands = {{origin, previous_value}, {origin, second_previous_value}};
  if (origin != Origin::own) operands.insert(operands.begin(), {origin});
  if (!of_nodes) return operands;
  for (const Relation relation : {parent, grandparent, previous_sibling, first_child, last_child}) {
    operands.push_back({origin, relation});
  }
  operands.push_back({origin, same_key, View::exact, Origin::depth});
  operands.push_back({origin, same_key, View::exact, Origin::position});
  if (origin != Origin::own) operands.push_back({origin, next_sibling});
  return operands;
}

// Whether a column has changed since a relative, as a line's number does between tokens.
void add_change_tests(std::span<const RuleTerm> terms, std::vector<RuleTest>& tests) {
  for (const RuleTerm& here : terms) {
    if (here.base != Operand{here.base.origin}) continue;
    for (const RuleTerm& there : terms) {
      if (there.base.origin != here.base.origin || &there == &here) continue;
      RuleTest test{here.base, there.base};
      std::size_t equal = 0;
      for (std::size_t at = 0; at < here.values.size(); ++at) {
        test.differs.push_back(std::abs(here.values[at] - there.values[at]) > 0);
        equal += here.values[at] == there.values[at] ? 1 : 0;
      }
      if (equal > here.values.size() / 16) tests.push_back(std::move(test));
    }
  }
}

// Codes are often others with digits added or dropped.
std::vector<RuleTerm> shifted_terms(std::span<const RuleTerm> terms,
                                    std::span<const double> targets) {
  constexpr double kDigitsPerBit = 0.30103;
  std::vector<RuleTerm> shifted;
  for (const RuleTerm& term : terms) {
    if (term.base.relation > Relation::parent) continue;
    std::map<int, std::size_t> counts;
    for (std::size_t at = 0; at < targets.size(); ++at) {
      if (!(term.values[at] >= 10 && targets[at] >= 10)) continue;
      const double ratio = targets[at] / term.values[at];
      const auto digits = static_cast<int>(std::round(portable_log2(ratio) * kDigitsPerBit));
      if (digits != 0 && std::abs(scale_by_ten(ratio, -digits) - 1) < 0.01) ++counts[digits];
    }
    for (const auto& [digits, count] : counts) {
      if (count <= targets.size() / 256 + 1) continue;
      RuleTerm& scaled = shifted.emplace_back(term);
      scaled.factor = scale_by_ten(1, digits);
      for (double& value : scaled.values) value *= scaled.factor;
    }
  }
  return shifted;
}

// Finds the sums of two or three terms that most often hit the target exactly.
class SumSearch {
 public:
  SumSearch(std::span<const RuleTerm> terms, std::span<const double> targets)
      : terms_(terms), stride_(targets.size() / kSumSample + 1) {
    const std::vector<double> wanted = thinned(targets);
    std::vector<std::vector<double>> values;
    for (const RuleTerm& term : terms) {
      values.push_back(thinned(term.values));
      std::vector<double>& miss = misses_.emplace_back(wanted);
      for (std::size_t at = 0; at < miss.size(); ++at) {
        // What the base hits alone is no credit to a sum.
        miss[at] = miss[at] == values.back()[at] ? kNoNumber : miss[at] - values.back()[at];
      }
    }
    values.emplace_back(wanted.size(), 0);
    std::vector<double> step(wanted.size());
    for (std::size_t added = 0; added < values.size(); ++added) {
      for (std::size_t subtracted = 0; subtracted < values.size(); ++subtracted) {
        if (added == subtracted || !are_comparable(added, subtracted)) continue;
        for (std::size_t at = 0; at < step.size(); ++at)
          step[at] = values[added][at] - values[subtracted][at];
        try_bases(added, subtracted, step);
      }
    }
  }

  std::vector<RuleTerm> best() {
    std::stable_sort(sums_.begin(), sums_.end(),
                     [](const Sum& a, const Sum& b) { return a.hits > b.hits; });
    sums_.resize(std::min(sums_.size(), kMostSums));
    std::vector<RuleTerm> best;
    for (const Sum& sum : sums_) {
      RuleTerm& term = best.emplace_back(terms_[sum.base]);
      const auto apply = [&](std::size_t part, double sign, std::optional<Operand>& operand) {
        if (is_zero(part)) return;
        operand = terms_[part].base;
        for (std::size_t at = 0; at < term.values.size(); ++at)
          term.values[at] += sign * terms_[part].values[at];
      };
      apply(sum.added, 1, term.added);
      apply(sum.subtracted, -1, term.subtracted);
    }
    return best;
  }

 private:
  struct Sum {
    std::size_t base = 0, added = 0, subtracted = 0, hits = 0;
  };

  // The number after the terms' stands for no term.
  bool is_zero(std::size_t part) const { return part == terms_.size(); }

  // A difference means something within one column, or within one node.
  bool are_comparable(std::size_t a, std::size_t b) const {
    if (is_zero(a) || is_zero(b)) return true;
    const Operand& first = terms_[a].base;
    const Operand& second = terms_[b].base;
    return first.origin == second.origin || first.relation == second.relation;
  }

  std::vector<double> thinned(std::span<const double> values) const {
    std::vector<double> few;
    for (std::size_t at = 0; at < values.size(); at += stride_) few.push_back(values[at]);
    return few;
  }

  void try_bases(std::size_t added, std::size_t subtracted, std::span<const double> step) {
    for (std::size_t base = 0; base < terms_.size(); ++base) {
      const Operand& operand = terms_[base].base;
      if (operand.origin != Origin::own && operand.relation != Relation::self) continue;
      std::size_t hits = 0;
      for (std::size_t at = 0; at < step.size(); ++at)
        hits += misses_[base][at] == step[at] ? 1 : 0;
      if (hits > step.size() / 12) sums_.push_back({base, added, subtracted, hits});
    }
  }

  std::span<const RuleTerm> terms_;
  std::size_t stride_;
  std::vector<std::vector<double>> misses_;  // By term.
  std::vector<Sum> sums_;
};

}  // namespace

RuleParts::RuleParts(OwnColumn& own_column, std::span<const std::uint32_t> sample,
                     std::span<const std::uint32_t> others, std::span<const Origin> keys) {
  using enum Relation;
  const Column& column = own_column.column();
  const bool of_nodes = column.scope == Scope::node;
  const PartReader reader(own_column, sample);
  for (const std::uint32_t index : sample) targets.push_back(number_of(column, index));

  for (const Operand& operand : relatives_of(Origin::own, of_nodes))
    reader.add_term(operand, terms);
  for (const Origin key : keys) reader.add_term({Origin::own, same_key, View::exact, key}, terms);
  if (own_column.walk() == Walk::postorder)
    reader.add_term({Origin::own, self, View::children_sum}, terms);
  std::size_t columns_left = std::clamp<std::size_t>(column.size() / 256, 3, kMostTermColumns);
  for (const std::uint32_t number : others) {
    const Column& other = own_column.so_far().forest().columns[number];
    if (number == own_column.number() || other.scope != column.scope) continue;
    reader.add_value_tests({column_origin(number)}, tests);
    if (!is_integer(other) || !is_predictable(other) || columns_left == 0) continue;
    const std::size_t before = terms.size();
    for (const Operand& operand : relatives_of(column_origin(number), of_nodes))
      reader.add_term(operand, terms);
    if (terms.size() > before) --columns_left;
  }

  if (column.list) reader.add_value_tests({Origin::item}, tests);
  if (of_nodes) {
    for (const Operand& feature : {Operand{Origin::depth},
                                   {Origin::child_count},
                                   {Origin::later_siblings},
                                   {Origin::position},
                                   {Origin::position, parent},
                                   {Origin::position, grandparent}}) {
      reader.add_value_tests(feature, tests);
    }
  }
  add_change_tests(terms, tests);

  std::vector<RuleTerm> sums = SumSearch(terms, targets).best();
  for (RuleTerm& term : shifted_terms(terms, targets)) terms.push_back(std::move(term));
  for (RuleTerm& term : sums) terms.push_back(std::move(term));
}

}  // namespace treepack
