#include "plan/order.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <optional>
#include <tuple>

#include "base/flat_map.h"
#include "plan/formulas/boosting.h"
#include "plan/formulas/rules.h"
#include "plan/text_order.h"

namespace treepack {
namespace {

// The search is over pairs, so it looks only among the largest columns.
constexpr std::size_t kMostSearched = 24;

// About how many different values a column has, for its size.
double variety(const Column& column) {
  if (column.size() == 0) return 0;
  FlatMap seen;
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 256);
  for (const std::uint32_t index : sample) seen.number(column.words[index]);
  return static_cast<double>(seen.size()) / static_cast<double>(sample.size());
}

// What decides rows comes first; then, for a model, the plainer before the more varied, since
// those make the better contexts.
std::vector<std::uint32_t> preferred_order(const ForestData& forest, const ColumnHints& hints) {
  std::vector<std::tuple<int, double, std::uint32_t>> keyed;
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    const Column& column = forest.columns[number];
    const bool is_key = number == hints.node_key_column || number == hints.tree_key_column;
    const int rank = is_key ? 0 : number == hints.leaf_label_column ? 1 : 2;
    keyed.emplace_back(rank, hints.modelled && !is_key ? variety(column) : 0, number);
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<std::uint32_t> order;
  order.reserve(keyed.size());
  for (const auto& each : keyed) order.push_back(std::get<2>(each));
  return order;
}

std::vector<std::uint32_t> columns_to_search(const ForestData& forest) {
  std::vector<std::uint32_t> numbers;
  for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
    const Column& column = forest.columns[number];
    if (is_predictable(column) && std::adjacent_find(column.words.begin(), column.words.end(),
                                                     std::not_equal_to()) != column.words.end()) {
      numbers.push_back(number);
    }
  }
  std::stable_sort(numbers.begin(), numbers.end(), [&](std::uint32_t a, std::uint32_t b) {
    return forest.columns[a].size() > forest.columns[b].size();
  });
  numbers.resize(std::min(numbers.size(), kMostSearched));
  return numbers;
}

struct Claim {
  std::uint32_t column = 0;
  Proposal proposal;  // Its saving is over the best that needs no other column.
};

// Nothing unless the other columns make for clearly better rules.
std::optional<Claim> claim_by_rules(BlockSoFar& so_far, std::uint32_t number,
                                    std::span<const std::uint32_t> others) {
  Candidate candidate(so_far, number);
  if (!may_follow_rules(candidate.column())) return std::nullopt;
  const FoundRules helped = find_rules(candidate, {others})[0];
  if (columns_read(helped.formula).empty()) return std::nullopt;
  const double alone = find_rules(candidate, {})[0].bits;
  if (helped.bits > alone * 0.75) return std::nullopt;
  return Claim{number, {helped, alone - helped.bits}};
}

std::vector<Claim> gather_claims(BlockSoFar& so_far, const std::vector<std::uint32_t>& numbers,
                                 bool thorough) {
  std::deque<Candidate> candidates;
  std::vector<FormulaEstimator> estimators;
  std::vector<std::vector<Proposal>> proposals;
  for (const std::uint32_t number : numbers) {
    const Repetition repetition(so_far.forest().columns[number]);
    estimators.emplace_back(candidates.emplace_back(so_far, number), &repetition);
    proposals.push_back(propose_from_others(estimators.back(), numbers));
  }
  propose_boosting(estimators, proposals);
  std::vector<Claim> claims;
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    if (auto claim = thorough ? claim_by_rules(so_far, numbers[at], numbers) : std::nullopt)
      claims.push_back(std::move(*claim));
    if (proposals[at].empty()) continue;
    const double alone = combine(estimators[at], propose_from_itself(estimators[at], {})).saving;
    for (Proposal& proposal : proposals[at]) {
      proposal.saving -= alone;
      if (proposal.saving > estimators[at].plain_bits() / 20)
        claims.push_back({numbers[at], std::move(proposal)});
    }
  }
  std::stable_sort(claims.begin(), claims.end(), [](const Claim& a, const Claim& b) {
    return a.proposal.saving > b.proposal.saving;
  });
  return claims;
}

bool leads_to(const std::vector<Prediction>& predictions, const Formula& formula,
              std::uint32_t column) {
  std::vector<std::uint32_t> reached = columns_read(formula);
  for (std::size_t at = 0; at < reached.size(); ++at) {
    if (reached[at] == column) return true;
    for (const std::uint32_t next : columns_read(predictions[reached[at]].formula)) {
      if (std::find(reached.begin(), reached.end(), next) == reached.end()) reached.push_back(next);
    }
  }
  return false;
}

// A column waits for those that its formula reads. Bringing those forward instead would part them
// from their own contexts.
std::vector<std::uint32_t> after_their_needs(std::span<const std::uint32_t> preferred,
                                             std::span<const Prediction> predictions) {
  std::vector<std::uint32_t> order;
  std::vector<std::uint32_t> waiting;
  std::vector<bool> placed(preferred.size());
  const auto can_go = [&](std::uint32_t number) {
    return std::ranges::all_of(columns_read(predictions[number].formula),
                               [&](std::uint32_t need) { return placed[need]; });
  };
  for (const std::uint32_t number : preferred) {
    waiting.push_back(number);
    for (auto next = std::ranges::find_if(waiting, can_go); next != waiting.end();
         next = std::ranges::find_if(waiting, can_go)) {
      placed[*next] = true;
      order.push_back(*next);
      waiting.erase(next);
    }
  }
  return order;
}

}  // namespace

ColumnOrder order_columns(BlockSoFar& so_far, const ColumnHints& hints) {
  const ForestData& forest = so_far.forest();
  ColumnOrder order{{}, std::vector<Prediction>(forest.columns.size())};
  const std::vector<std::uint32_t> searched =
      hints.modelled ? columns_to_search(forest) : std::vector<std::uint32_t>();
  if (searched.size() > 1) {
    for (const std::uint32_t number : searched) so_far.set_ready(number);
    for (Claim& claim : gather_claims(so_far, searched, hints.best)) {
      if (leads_to(order.predictions, claim.proposal.formula, claim.column)) continue;
      Prediction& held = order.predictions[claim.column];
      if (held.formula.empty()) {
        held = std::move(claim.proposal);
      } else if (hints.best) {
        // One formula may suit the leaves, and another the inner nodes.
        Candidate candidate(so_far, claim.column);
        FormulaEstimator estimator(candidate, nullptr);
        held = with_fallback(estimator, {held, estimator.saving(held)}, claim.proposal);
      }
    }
    for (const std::uint32_t number : searched) so_far.set_ready(number, false);
  }
  std::vector<std::uint32_t> preferred = preferred_order(forest, hints);
  if (hints.best) postpone_derived_text(forest, preferred);
  order.columns = after_their_needs(preferred, order.predictions);
  return order;
}

}  // namespace treepack
