#include "plan/formulas/rules.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/bits.h"
#include "base/float_math.h"
#include "plan/formulas/rule_parts.h"

namespace treepack {
namespace {

// For each sampled value, in bits.
using RuleCosts = std::vector<std::int16_t>;

constexpr std::int16_t kNoPrediction = -1;
constexpr std::size_t kMostRules = 8;
constexpr std::size_t kTermsTested = 10;
constexpr double kBitsToStateARule = 200;

std::int16_t cost_of_miss(double miss) {
  if (is_nan(miss)) return kNoPrediction;
  const auto size = static_cast<std::uint64_t>(std::min(std::abs(miss) + 0.5, 0x1p62));
  return static_cast<std::int16_t>(bit_length(size));
}

struct Rule {
  const RuleTerm* term = nullptr;
  const RuleCosts* costs = nullptr;
  const RuleTest* test = nullptr;
  bool where_it_differs = false;

  bool applies(std::size_t at) const {
    return (*costs)[at] != kNoPrediction &&
           (test == nullptr || (test->differs[at] != 0) == where_it_differs);
  }
};

// A formula has no comparisons, but a division by zero predicts nothing.
FormulaWriter::Line write_rule(const Rule& rule, FormulaWriter& out) {
  const RuleTerm& term = *rule.term;
  auto value = out.operand(term.base);
  if (term.factor != 1) value = out.multiply(value, out.constant(term.factor));
  if (term.added) value = out.add(value, out.operand(*term.added));
  if (term.subtracted) value = out.subtract(value, out.operand(*term.subtracted));
  if (rule.test == nullptr) return value;
  const RuleTest& test = *rule.test;
  auto difference = out.operand(test.operand);
  if (test.other) {
    difference = out.subtract(difference, out.operand(*test.other));
  } else if (test.constant != 0) {
    difference = out.subtract(difference, out.constant(test.constant));
  }
  const auto zero_if_differs = out.divide(out.constant(0), difference);
  if (rule.where_it_differs) return out.add(value, zero_if_differs);
  return out.divide(value, out.or_else(zero_if_differs, out.constant(1)));
}

Formula write_rules(std::span<const Rule> rules) {
  if (rules.empty()) return {};
  FormulaWriter out;
  auto value = write_rule(rules[0], out);
  for (const Rule& rule : rules.subspan(1)) value = out.or_else(value, write_rule(rule, out));
  return out.formula();
}

// Grows a list of rules, each time by the one that saves most at its best place in the list.
class RuleList {
 public:
  // `scale` is how many times longer than the sample the column is.
  RuleList(const RuleParts& parts, double scale) : parts_(parts), scale_(scale) {
    for (const RuleTerm& term : parts.terms) {
      RuleCosts& costs = term_costs_.emplace_back(parts.targets.size());
      for (std::size_t at = 0; at < costs.size(); ++at)
        costs[at] = cost_of_miss(parts.targets[at] - term.values[at]);
    }
    price();
    while (rules_.size() < kMostRules && grow()) price();
  }

  Formula formula() const { return write_rules(rules_); }
  double bits() const { return total() * scale_; }

 private:
  struct Insertion {
    Rule rule;
    std::size_t place = 0;
    int gain = 0;
  };

  int total() const { return std::accumulate(costs_.begin(), costs_.end(), 0); }

  void price() {
    costs_.clear();
    owners_.clear();
    for (std::size_t at = 0; at < parts_.targets.size(); ++at) {
      const auto owner =
          std::ranges::find_if(rules_, [&](const Rule& rule) { return rule.applies(at); });
      owners_.push_back(static_cast<std::uint8_t>(owner - rules_.begin()));
      costs_.push_back(owner == rules_.end() ? cost_of_miss(parts_.targets[at])
                                             : (*owner->costs)[at]);
    }
  }

  // Those that would save most if some test picked out just the values that they suit.
  std::vector<std::size_t> promising_terms() const {
    std::vector<int> hopes;
    for (const RuleCosts& costs : term_costs_) {
      int hope = 0;
      for (std::size_t at = 0; at < costs.size(); ++at)
        hope += costs[at] == kNoPrediction ? 0 : std::max(costs_[at] - costs[at], 0);
      hopes.push_back(hope);
    }
    std::vector<std::size_t> terms(hopes.size());
    std::iota(terms.begin(), terms.end(), 0);
    std::ranges::stable_sort(terms,
                             [&](std::size_t a, std::size_t b) { return hopes[a] > hopes[b]; });
    terms.resize(std::min(terms.size(), kTermsTested));
    return terms;
  }

  void try_term(std::size_t term, std::size_t place, int test_cost, Insertion& best) const {
    const RuleCosts& costs = term_costs_[term];
    RuleCosts gains(costs.size());
    int everywhere = 0;
    int hope = 0;
    for (std::size_t at = 0; at < gains.size(); ++at) {
      const bool reached = owners_[at] >= place && costs[at] != kNoPrediction;
      gains[at] = static_cast<std::int16_t>(reached ? costs_[at] - costs[at] : 0);
      everywhere += gains[at];
      hope += std::max<int>(gains[at], 0);
    }
    const auto consider = [&](const RuleTest* test, bool where_it_differs, int gain) {
      if (gain > best.gain)
        best = {{&parts_.terms[term], &costs, test, where_it_differs}, place, gain};
    };
    consider(nullptr, false, everywhere);
    if (hope - test_cost <= best.gain) return;
    for (const RuleTest& test : parts_.tests) {
      int differing = 0;
      for (std::size_t at = 0; at < gains.size(); ++at)
        differing += gains[at] * static_cast<std::int16_t>(test.differs[at]);
      consider(&test, true, differing - test_cost);
      consider(&test, false, everywhere - differing - test_cost);
    }
  }

  bool grow() {
    // Among so many rules, some will suit a few sampled values by chance.
    constexpr int kLuck = 16;
    const int least =
        std::max({static_cast<int>(kBitsToStateARule / scale_), total() / 128, kLuck});
    Insertion best{.gain = least};
    for (const std::size_t term : promising_terms()) {
      for (std::size_t place = 0; place <= rules_.size(); ++place)
        try_term(term, place, least / 2, best);
    }
    if (best.rule.term == nullptr) return false;
    std::vector<Rule> longer = rules_;
    longer.insert(longer.begin() + static_cast<std::ptrdiff_t>(best.place), best.rule);
    if (write_rules(longer).size() > Recipe::kMaxLines) return false;
    rules_ = std::move(longer);
    return true;
  }

  const RuleParts& parts_;
  double scale_;
  std::vector<RuleCosts> term_costs_;
  std::vector<Rule> rules_;
  RuleCosts costs_;
  std::vector<std::uint8_t> owners_;  // The rule that applies to each value, or the rules' number.
};

}  // namespace

bool may_follow_rules(const Column& column) {
  return is_integer(column) && is_predictable(column) && column.size() >= 256;
}

std::vector<FoundRules> find_rules(Candidate& candidate, const Neighbours& neighbours) {
  const Column& column = candidate.column();
  const std::vector<std::uint32_t> sample =
      spread_sample(column.size(), std::clamp(column.size() / 6, 192U, 2048U));
  const double scale = static_cast<double>(column.size()) / static_cast<double>(sample.size());
  std::vector<FoundRules> found;
  for (const Walk walk : {Walk::preorder, Walk::postorder}) {
    if (walk != Walk::preorder && !may_leave_preorder(candidate)) break;
    const RuleParts parts(candidate.own_column(walk), sample, neighbours.columns, neighbours.keys);
    const RuleList rules(parts, scale);
    found.push_back({{rules.formula(), walk}, rules.bits()});
  }
  std::ranges::stable_sort(found, {}, &FoundRules::bits);
  return found;
}

}  // namespace treepack
