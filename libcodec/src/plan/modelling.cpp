#include "plan/modelling.h"

#include <algorithm>

#include "base/flat_map.h"
#include "base/float_math.h"
#include "column/bound_operand.h"
#include "column/modelled_values.h"
#include "column/strings.h"
#include "plan/contexts.h"

namespace treepack {
namespace {

// Below this share of repeats, asking whether each value is one costs more than it saves.
constexpr double kFewRepeats = 0.02;

// Enough values for contexts with many keys to show their worth, at a fraction of the coding time.
std::uint32_t trial_size(std::uint32_t size) {
  return std::min(size, std::clamp(size / 8, 1536U, 12288U));
}

SymbolRun symbols_of(OwnColumn& own_column, const Repetition& repetition, const Recipe& recipe) {
  const Column& column = own_column.column();
  const std::uint32_t count = trial_size(column.size());
  const std::uint32_t first = (column.size() - count) / 2;
  const bool by_identity = repetition.share() > 0.5;
  BoundFormula predictor(own_column, recipe.formula);
  SymbolRun run{.scale = static_cast<double>(column.size()) / count};
  for (std::uint32_t step = first; step < first + count; ++step) {
    const std::uint32_t index = own_column.index_at(step);
    const std::uint32_t id = repetition.ids[index];
    const double prediction = predictor.predict(index);
    NumberClass found;
    unsigned way = 0;
    if (!is_nan(prediction)) {
      found = classify_residual(column, index, prediction);
    } else if ((by_identity || column.type == Type::bytes) && repetition.counts[id] > 1) {
      found.symbol = id;
      way = 1;
    } else {
      found = classify_literal(column, index);
      way = 2;
    }
    run.indexes.push_back(index);
    run.symbols.push_back(found.symbol * 4 + way);
    run.raw_bits += found.raw_bits;
  }
  return run;
}

// The earlier value that is most often equal, if any is often enough to be worth asking about.
std::optional<Operand> best_guess(OwnColumn& own_column, const Repetition& repetition,
                                  const Recipe& recipe, std::span<const Origin> keys) {
  std::vector<Operand> guesses = {{Origin::own, Relation::previous_value}};
  if (own_column.column().scope == Scope::node) {
    guesses.push_back({Origin::own, own_column.walk() == Walk::preorder ? Relation::parent
                                                                        : Relation::first_child});
    guesses.push_back({Origin::own, Relation::previous_sibling});
  }
  for (const Origin key : keys)
    guesses.push_back({Origin::own, Relation::same_key, View::exact, key});
  if (!recipe.contexts.empty()) {
    const Operand& best = recipe.contexts[0][0];
    if (is_column(best.origin) && best == Operand{best.origin}) {
      guesses.push_back({Origin::own, Relation::same_key, View::exact, best.origin});
    }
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

// Keeps whichever recipe has coded the start of the column in the fewest bytes.
class Trials {
 public:
  explicit Trials(Candidate& candidate) : candidate_(candidate) {}

  const Recipe& best() const { return best_; }

  void attempt(Recipe recipe) {
    const std::uint32_t size = candidate_.column().size();
    std::string stated;
    write_recipe(recipe, stated);
    const std::size_t coded =
        encode_modelled(candidate_.own_column(recipe.walk), recipe, trial_size(size)).size();
    const double bytes =
        static_cast<double>(coded) * size / trial_size(size) + static_cast<double>(stated.size());
    if (bytes >= fewest_) return;
    fewest_ = bytes;
    best_ = std::move(recipe);
  }

  template <class Change>
  void vary(Change change) {
    Recipe recipe = best_;
    change(recipe);
    attempt(std::move(recipe));
  }

 private:
  Candidate& candidate_;
  Recipe best_;
  double fewest_ = HUGE_VAL;
};

bool often_ends_in_zeros(const Column& column) {
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 128);
  const auto round = std::count_if(sample.begin(), sample.end(), [&](std::uint32_t index) {
    return column.words[index] > 255 && column.words[index] % 8 == 0;
  });
  return static_cast<std::size_t>(round) > sample.size() / 4;
}

std::size_t common_prefix(std::string_view a, std::string_view b) {
  return static_cast<std::size_t>(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first -
                                  a.begin());
}

std::optional<Operand> best_likeness(OwnColumn& own_column,
                                     std::span<const std::uint32_t> first_uses,
                                     std::span<const std::uint32_t> others) {
  const Column& column = own_column.column();
  std::vector<Operand> operands = {{Origin::own, Relation::previous_value}};
  if (column.scope == Scope::node) {
    operands.push_back({Origin::own, Relation::parent});
    operands.push_back({Origin::own, Relation::previous_sibling});
  }
  for (const std::uint32_t number : others) {
    if (own_column.so_far().forest().columns[number].type == Type::bytes)
      operands.push_back({column_origin(number)});
  }
  const std::vector<std::uint32_t> sample = spread_sample(column.strings.size(), 256);
  std::optional<Operand> best;
  // A likeness that averages less than this only gets in the way of the matcher.
  std::size_t most = sample.size() * 2;
  for (const Operand& operand : operands) {
    const BoundOperand bound(own_column, operand);
    std::size_t shared = 0;
    for (const std::uint32_t id : sample) {
      const std::uint32_t found = bound.locate(first_uses[id]);
      if (found != kNoValue)
        shared += common_prefix(column.strings[id],
                                bound.column()->strings[bound.column()->words[found]]);
    }
    if (shared <= most) continue;
    most = shared;
    best = operand;
  }
  return best;
}

// A context is judged by how well it tells a string's start.
std::optional<Operand> best_text_context(OwnColumn& own_column,
                                         std::span<const std::uint32_t> first_uses,
                                         std::span<const std::uint32_t> others) {
  const StringPool& strings = own_column.column().strings;
  const std::uint32_t count = trial_size(strings.size());
  SymbolRun run{.scale = static_cast<double>(strings.size()) / count};
  for (std::uint32_t id = 0; id < count; ++id) {
    run.indexes.push_back(first_uses[id]);
    run.symbols.push_back(strings[id].empty() ? 256 : static_cast<std::uint8_t>(strings[id][0]));
  }
  std::vector<Operand> operands = context_operands(own_column, others);
  std::erase_if(operands, [](const Operand& operand) { return operand.origin == Origin::own; });
  const std::vector<Context> contexts = choose_contexts(own_column, run, operands, 1);
  return contexts.empty() ? std::nullopt : std::optional(contexts[0][0]);
}

}  // namespace

Recipe choose_model(Candidate& candidate, const Prediction& foreseen,
                    const Neighbours& neighbours) {
  const Column& column = candidate.column();
  const Repetition repetition(column);
  const auto [formula, sure] = find_formula(candidate, repetition, foreseen, neighbours);
  const bool repeats = repetition.share() > kFewRepeats || column.type == Type::bytes;
  const auto with_contexts = [&](const Prediction& prediction) {
    Recipe recipe{ValueCoding::modelled, prediction.walk, prediction.formula};
    recipe.repeats = repeats ? Repeats::by_number : Repeats::none;
    OwnColumn& own_column = candidate.own_column(prediction.walk);
    recipe.contexts =
        choose_contexts(own_column, symbols_of(own_column, repetition, recipe),
                        context_operands(own_column, neighbours.columns), Recipe::kMaxContexts);
    return recipe;
  };
  Trials trials(candidate);
  if (!sure) trials.attempt(with_contexts({}));
  if (!formula.formula.empty()) trials.attempt(with_contexts(formula));
  if (repeats) {
    const auto guess = best_guess(candidate.own_column(trials.best().walk), repetition,
                                  trials.best(), neighbours.keys);
    if (guess) trials.vary([&](Recipe& recipe) { recipe.guess = guess; });
    if (repetition.counts.size() > 64)
      trials.vary([](Recipe& recipe) { recipe.repeats = Repeats::by_recency; });
    if (column.type != Type::bytes)
      trials.vary([](Recipe& recipe) { recipe.repeats = Repeats::none; });
  }
  if (column.type != Type::bytes && often_ends_in_zeros(column)) {
    trials.vary([](Recipe& recipe) { recipe.trailing_zeros = true; });
  }
  return trials.best();
}

std::string model_strings(Candidate& candidate, const Neighbours& neighbours) {
  const std::string_view known_text = candidate.so_far().known_text();
  OwnColumn& own_column = candidate.own_column();
  const StringPool& strings = candidate.column().strings;
  const std::vector<std::uint32_t> first_uses = find_first_uses(candidate.column());
  StringRecipe recipe{best_likeness(own_column, first_uses, neighbours.columns)};
  // The search makes tables of all the nodes, which a little text cannot repay.
  if (strings.all_bytes().size() >= candidate.so_far().forest().shapes.node_count() / 16) {
    recipe.context = best_text_context(own_column, first_uses, neighbours.columns);
  }
  const std::vector<std::uint32_t> sample = spread_sample(strings.size(), 4);
  recipe.quotes_templates = std::any_of(sample.begin(), sample.end(), [&](std::uint32_t id) {
    return strings[id].size() > 5 && known_text.find(strings[id]) != std::string_view::npos;
  });
  std::string section;
  write_modelled_strings(own_column, recipe, section);
  return section;
}

}  // namespace treepack
