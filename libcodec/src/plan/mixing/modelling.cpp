#include "plan/mixing/modelling.h"

#include <algorithm>

#include "base/float_math.h"
#include "column/bound_operand.h"
#include "plan/contexts.h"
#include "plan/formulas/rules.h"
#include "plan/mixing/trials.h"

namespace treepack {
namespace {

// Below this share of repeats, asking whether each value is one costs more than it saves.
constexpr double kFewRepeats = 0.02;

// The earlier value that is most often equal, if any is often enough to be worth asking about.
std::optional<Operand> best_guess(OwnColumn& own_column, const Repetition& repetition,
                                  const Recipe& recipe, const Neighbours& neighbours) {
  std::vector<Operand> guesses = {{Origin::own, Relation::previous_value}};
  if (own_column.column().scope == Scope::node) {
    guesses.push_back({Origin::own, own_column.walk() == Walk::preorder ? Relation::parent
                                                                        : Relation::first_child});
    guesses.push_back({Origin::own, Relation::previous_sibling});
  }
  for (const Origin key : neighbours.keys)
    guesses.push_back({Origin::own, Relation::same_key, View::exact, key});
  for (const Context& context : recipe.contexts) {
    if (is_column(context[0].origin) && context[0] == Operand{context[0].origin}) {
      guesses.push_back({Origin::own, Relation::same_key, View::exact, context[0].origin});
    }
    if (!neighbours.thorough) break;
  }
  const std::vector<std::uint32_t> sample = spread_sample(own_column.size(), 256);
  std::optional<Operand> best;
  auto most = static_cast<std::ptrdiff_t>(sample.size() / 16);
  for (const Operand& guess : guesses) {
    const BoundOperand bound(own_column, guess);
    const auto hits = std::count_if(sample.begin(), sample.end(), [&](std::uint32_t index) {
      const std::uint32_t found = bound.locate(index);
      return found != kNoValue && repetition.ids[found] == repetition.ids[index];
    });
    if (hits <= most) continue;
    most = hits;
    best = guess;
  }
  return best;
}

bool often_ends_in_zeros(const Column& column) {
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 128);
  const auto round = std::count_if(sample.begin(), sample.end(), [&](std::uint32_t index) {
    return column.words[index] > 255 && column.words[index] % 8 == 0;
  });
  return static_cast<std::size_t>(round) > sample.size() / 4;
}

class ModelSearch {
 public:
  ModelSearch(Candidate& candidate, const Neighbours& neighbours)
      : candidate_(candidate),
        column_(candidate.column()),
        neighbours_(neighbours),
        repetition_(column_),
        repeats_(repetition_.share() > kFewRepeats || column_.type == Type::bytes),
        trials_(candidate, neighbours.thorough) {}

  const Recipe& best() const { return trials_.best(); }

  void try_predictions(const Prediction& foreseen) {
    const auto [formula, sure] = find_formula(candidate_, repetition_, foreseen, neighbours_);
    if (!sure) try_prediction({});
    if (!formula.formula.empty()) try_prediction(formula);
    if (!neighbours_.thorough || is_nearly_free()) return;
    if (may_follow_rules(column_)) {
      const std::vector<FoundRules> found = find_rules(candidate_, neighbours_);
      for (const FoundRules& rules : found) {
        if (!rules.formula.empty() && rules.bits <= found[0].bits * 1.1) try_prediction(rules);
      }
    }
  }

  void try_switches() {
    if (repeats_) {
      const auto guess =
          best_guess(candidate_.own_column(best().walk), repetition_, best(), neighbours_);
      if (guess) trials_.vary([&](Recipe& recipe) { recipe.guess = guess; });
      if (repetition_.counts.size() > 64)
        trials_.vary([](Recipe& recipe) { recipe.repeats = Repeats::by_recency; });
      if (column_.type != Type::bytes)
        trials_.vary([](Recipe& recipe) { recipe.repeats = Repeats::none; });
    }
    if (column_.type != Type::bytes && (neighbours_.thorough || often_ends_in_zeros(column_))) {
      trials_.vary([](Recipe& recipe) { recipe.trailing_zeros = true; });
    }
  }

  // The estimates only suggest; the mixer itself has the last word on each context.
  void refine_contexts() {
    if (is_nearly_free()) return;
    OwnColumn& own_column = candidate_.own_column(best().walk);
    const ContextIdeas ideas = explore_contexts(
        own_column,
        symbols_of(own_column, repetition_, best().formula, trial_size(column_.size(), false)),
        symbols_of(own_column, repetition_, best().formula, trial_size(column_.size(), true)),
        wide_context_operands(own_column, neighbours_.columns, grouping_keys()));
    if (ideas.chosen.empty()) return;
    const std::vector<Context> first = best().contexts;
    std::vector<Context> spare = first;
    if (ideas.chosen != spare &&
        !trials_.vary([&](Recipe& recipe) { recipe.contexts = ideas.chosen; }))
      spare = ideas.chosen;
    spare.insert(spare.end(), ideas.spare.begin(), ideas.spare.end());
    for (auto at = std::ssize(best().contexts); at-- > 0;) {
      trials_.vary([&](Recipe& recipe) { recipe.contexts.erase(recipe.contexts.begin() + at); });
    }
    try_adding(spare);
    // Other contexts may favour other switches.
    if (best().contexts != first) try_switches();
  }

 private:
  bool is_nearly_free() const { return trials_.bytes() < 64 + column_.size() / 200.0; }

  // The columns that have proved useful as contexts may be as useful for finding earlier values.
  std::vector<Origin> grouping_keys() const {
    std::vector<Origin> keys(neighbours_.keys.begin(), neighbours_.keys.end());
    for (const Context& context : best().contexts) {
      const Operand& last = context.back();
      if (is_column(last.origin) && last.relation == Relation::self) keys.push_back(last.origin);
    }
    return keys;
  }

  void try_adding(std::span<const Context> contexts) {
    constexpr int kMostMissesInARow = 3;
    int misses = 0;
    for (const Context& context : contexts) {
      if (std::ranges::find(best().contexts, context) != best().contexts.end()) continue;
      const bool helps = trials_.vary([&](Recipe& recipe) {
        if (recipe.contexts.size() == Recipe::kMaxContexts) recipe.contexts.pop_back();
        recipe.contexts.push_back(context);
      });
      misses = helps ? 0 : misses + 1;
      if (misses == kMostMissesInARow) return;
    }
  }

  void try_prediction(const Prediction& prediction) {
    Recipe recipe{ValueCoding::modelled, prediction.walk, prediction.formula};
    recipe.repeats = repeats_ ? Repeats::by_number : Repeats::none;
    OwnColumn& own_column = candidate_.own_column(prediction.walk);
    recipe.contexts = choose_contexts(
        own_column,
        symbols_of(own_column, repetition_, recipe.formula, trial_size(column_.size(), false)),
        context_operands(own_column, neighbours_.columns), Recipe::kMaxContexts);
    trials_.attempt(std::move(recipe));
  }

  Candidate& candidate_;
  const Column& column_;
  const Neighbours& neighbours_;
  Repetition repetition_;
  bool repeats_;
  Trials trials_;
};

}  // namespace

Recipe choose_model(Candidate& candidate, const Prediction& foreseen,
                    const Neighbours& neighbours) {
  ModelSearch search(candidate, neighbours);
  search.try_predictions(foreseen);
  search.try_switches();
  if (neighbours.thorough) search.refine_contexts();
  return search.best();
}

}  // namespace treepack
