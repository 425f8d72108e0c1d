#include "plan/balance.h"

#include <algorithm>

#include "base/float_math.h"
#include "column/bound_operand.h"
#include "column/decade.h"
#include "column/modelled_values.h"
#include "column/strings.h"
#include "column/tabled_values.h"
#include "model/text_model.h"
#include "plan/contexts.h"
#include "plan/mixing/modelling.h"

namespace treepack {
namespace {

// With no more distinct values than this, a table can name them all for each key.
constexpr std::size_t kFewValues = 128;
// These stand for the writer's time too: to search a sampled value, and to key each value.
constexpr double kTimeToSearchAValue = 1000;
constexpr double kTimeToKeyAValue = 20;
constexpr std::size_t kMostTabledContexts = 3;

bool has_relative_exponents(Candidate& candidate, const Prediction& prediction) {
  const Column& column = candidate.column();
  if (column.type != Type::decimal || prediction.formula.empty()) return false;
  BoundFormula predictor(candidate.own_column(prediction.walk), prediction.formula);
  int balance = 0;
  std::pair<int, int> last;
  for (const std::uint32_t index : spread_sample(column.size(), 64)) {
    const double predicted = predictor.predict(index);
    if (is_nan(predicted)) continue;
    const std::pair<int, int> both{column.exponents[index],
                                   column.exponents[index] - decade_of(predicted)};
    balance += (both.second == last.second ? 1 : 0) - (both.first == last.first ? 1 : 0);
    last = both;
  }
  return balance > 0;
}

// Whether naming earlier values is cheaper than spelling them again, and how.
Repeats choose_repeats(const Column& column, const Repetition& repetition) {
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 512);
  double by_number = 0;
  double by_recency = 0;
  double spelled = 0;
  std::uint32_t known = 0;
  std::uint32_t scanned = 0;
  for (const std::uint32_t index : sample) {
    for (; scanned < index; ++scanned) known = std::max(known, repetition.ids[scanned] + 1);
    const std::uint32_t id = repetition.ids[index];
    if (id == known) continue;
    by_number += bit_length(id);
    by_recency += bit_length(known - 1 - id);
    spelled += classify_literal(column, index).raw_bits + 1;
  }
  const double least_saving = 0.2 * static_cast<double>(sample.size());
  if (column.type != Type::bytes && std::min(by_number, by_recency) + least_saving > spelled)
    return Repeats::none;
  return by_recency < by_number * 0.9 && repetition.counts.size() > kFewValues ? Repeats::by_recency
                                                                               : Repeats::by_number;
}

// As many of their operands as one context can have, and as leave its keys common enough for
// tables.
Context joined_context(OwnColumn& own_column, std::span<const Context> contexts,
                       const SymbolRun& run) {
  constexpr std::size_t kLeastUsesOfAKey = 3;
  Context all = contexts[0];
  for (const Context& context : contexts.subspan(1)) {
    for (const Operand& operand : context) {
      if (all.size() == Recipe::kMaxOperands || std::ranges::find(all, operand) != all.end())
        continue;
      all.push_back(operand);
      ContextNumbers numbers(own_column, all);
      for (const std::uint32_t index : run.indexes) numbers.number(index);
      if (numbers.size() * kLeastUsesOfAKey > run.indexes.size()) all.pop_back();
    }
  }
  return all;
}

class TableSearch {
 public:
  TableSearch(Candidate& candidate, const Neighbours& neighbours, const Tradeoff& tradeoff,
              ValueChoice& choice)
      : candidate_(candidate),
        column_(candidate.column()),
        neighbours_(neighbours),
        tradeoff_(tradeoff),
        choice_(choice),
        repetition_(column_),
        repeats_(choose_repeats(column_, repetition_)) {}

  void run(const Prediction& foreseen) {
    const auto [formula, is_sure] = find_formula(candidate_, repetition_, foreseen, neighbours_);
    const std::size_t plain_bytes = choice_.expense.bytes;
    if (!formula.formula.empty()) try_prediction(formula);
    if (!is_sure && choice_.expense.bytes > plain_bytes - plain_bytes / 7) try_prediction({});
  }

 private:
  void try_prediction(const Prediction& prediction) {
    Recipe recipe{ValueCoding::tabled, prediction.walk, prediction.formula};
    recipe.repeats = repeats_;
    recipe.relative_exponents = has_relative_exponents(candidate_, prediction);
    contexts_.clear();
    const std::uint32_t count =
        std::min(column_.size(), std::clamp(column_.size() / 32, 1024U, 2048U));
    if (!may_repay_contexts(count)) return attempt(recipe);

    OwnColumn& own_column = candidate_.own_column(recipe.walk);
    const SymbolRun run = symbols_of(own_column, repetition_, recipe.formula, count);
    contexts_ = choose_contexts(own_column, run, context_operands(own_column, neighbours_.columns),
                                kMostTabledContexts);
    if (contexts_.empty()) return attempt(recipe);
    const Context joined = joined_context(own_column, contexts_, run);
    const std::size_t distinct = repetition_.counts.size();
    if (repeats_ == Repeats::none || !prediction.formula.empty() || distinct <= kFewValues ||
        repetition_.share() < 0.3) {
      recipe.contexts = {joined};
    } else if (joined != contexts_[0] && distinct < column_.size() / 50) {
      recipe.contexts = {joined, contexts_[0], contexts_[0]};
    } else {
      recipe.contexts = {contexts_[0], contexts_[0]};
    }
    attempt(recipe);
  }

  // At best, they save half of what is not noise.
  bool may_repay_contexts(std::uint32_t searched) const {
    const double open_bytes =
        std::min<double>(static_cast<double>(choice_.expense.bytes), column_.size() * 0.75);
    return open_bytes / 2 >=
           tradeoff_.bytes_for(kTimeToSearchAValue * searched + kTimeToKeyAValue * column_.size());
  }

  void attempt(const Recipe& recipe) {
    TabledFacts facts;
    std::optional<std::string> bytes =
        encode_tabled(candidate_.own_column(recipe.walk), recipe, repetition_.ids, facts);
    const std::size_t size = bytes ? bytes->size() : choice_.expense.bytes;
    expect_of_mixer(recipe, size, facts);
    if (bytes)
      choice_.consider({recipe, *std::move(bytes)},
                       time_for_recipe(recipe, column_.size()) + time_for_tables(facts), tradeoff_);
  }

  // The mixer needs no code book, and gains on the symbols by each further context and by adapting.
  void expect_of_mixer(const Recipe& tabled, std::size_t size, const TabledFacts& facts) {
    const double symbol_bytes = static_cast<double>(facts.symbol_bytes);
    const double saving = 0.5 * static_cast<double>(facts.book_bytes) +
                          symbol_bytes * 0.03 * static_cast<double>(contexts_.size());
    const auto bytes = size - std::min(size, static_cast<std::size_t>(saving));
    const double questions = 3.0 * column_.size() + 1.8 * 8 * symbol_bytes;
    // The block may prove smaller than was guessed, and its bytes dearer.
    if (saving * 3 < tradeoff_.bytes_for(kTimePerQuestion * questions)) return;
    if (choice_.model && bytes >= choice_.model_expense.bytes) return;
    Recipe model{ValueCoding::modelled, tabled.walk, tabled.formula, contexts_, tabled.repeats};
    choice_.model_expense = {bytes,
                             time_for_recipe(model, column_.size()) + kTimePerQuestion * questions};
    choice_.model = std::move(model);
  }

  Candidate& candidate_;
  const Column& column_;
  const Neighbours& neighbours_;
  const Tradeoff& tradeoff_;
  ValueChoice& choice_;
  Repetition repetition_;
  Repeats repeats_;
  std::vector<Context> contexts_;  // For the prediction being tried.
};

}  // namespace

void ValueChoice::consider(CodedValues other, double time, const Tradeoff& tradeoff) {
  std::string stated;
  write_recipe(other.recipe, stated);
  const Expense offered{stated.size() + other.bytes.size(), time};
  if (expense.bytes != 0 && !tradeoff.prefers(offered, expense)) return;
  coded = std::move(other);
  expense = offered;
}

void StringChoice::consider(std::string other, double time, const Tradeoff& tradeoff) {
  if (!tradeoff.prefers({other.size(), time}, expense)) return;
  expense = {other.size(), time};
  section = std::move(other);
}

void try_tables(Candidate& candidate, const Prediction& foreseen, const Neighbours& neighbours,
                const Tradeoff& tradeoff, ValueChoice& choice) {
  TableSearch(candidate, neighbours, tradeoff, choice).run(foreseen);
}

void try_tables(Candidate& candidate, const Neighbours& neighbours, const Tradeoff& tradeoff,
                StringChoice& choice) {
  OwnColumn& own_column = candidate.own_column();
  TabledFacts facts;
  std::optional<std::string> section = tabled_strings(
      own_column,
      best_likeness(own_column, find_first_uses(candidate.column()), neighbours.columns), facts);
  if (section) choice.consider(*std::move(section), time_for_tables(facts), tradeoff);
}

void try_tables_like(Candidate& candidate, const Recipe& model, ValueChoice& choice) {
  if (candidate.column().type == Type::bytes) return;
  Recipe recipe{ValueCoding::tabled, model.walk, model.formula, model.contexts, model.repeats};
  recipe.contexts.resize(std::min<std::size_t>(recipe.contexts.size(), 1));
  recipe.relative_exponents = has_relative_exponents(candidate, {model.formula, model.walk});
  TabledFacts facts;
  std::optional<std::string> bytes = encode_tabled(candidate.own_column(recipe.walk), recipe,
                                                   Repetition(candidate.column()).ids, facts);
  if (bytes) choice.consider({std::move(recipe), *std::move(bytes)}, 0, {});
}

void try_mixer(Candidate& candidate, const Tradeoff& tradeoff, ValueChoice& choice) {
  if (!choice.model || !tradeoff.prefers(choice.model_expense, choice.expense)) return;
  std::uint64_t questions = 0;
  std::string bytes;
  put_sized(bytes, encode_modelled(candidate.own_column(choice.model->walk), *choice.model,
                                   candidate.column().size(), &questions));
  const double time = time_for_recipe(*choice.model, candidate.column().size()) +
                      kTimePerQuestion * static_cast<double>(questions);
  choice.consider({*choice.model, std::move(bytes)}, time, tradeoff);
}

void try_mixer(Candidate& candidate, const Neighbours& neighbours, const Tradeoff& tradeoff,
               StringChoice& choice) {
  const StringPool& strings = candidate.column().strings;
  const std::size_t size = strings.all_bytes().size() + strings.size();
  if (size + candidate.so_far().known_text().size() >= kLongestModelledText) return;
  // It usually reaches three fifths of the plain size. And tables are a burden on a short text.
  const std::size_t bytes = choice.expense.bytes;
  const std::size_t expected =
      std::min(choice.plain_bytes * 3 / 5, bytes - std::min<std::size_t>(bytes * 2 / 5, 8000));
  if (!tradeoff.prefers({expected, time_for_modelled_text(size, expected)}, choice.expense)) return;
  std::string section = model_strings(candidate, neighbours);
  const double time = time_for_modelled_text(size, section.size());
  choice.consider(std::move(section), time, tradeoff);
}

}  // namespace treepack
