#include "plan/column_choice.h"

#include "column/strings.h"
#include "model/text_model.h"
#include "plan/lookups.h"
#include "plan/mixing/modelling.h"

namespace treepack {
namespace {

// Less text than this does not repay its tables.
constexpr std::size_t kShortestTabledText = 4096;

void consider_recipe(Candidate& candidate, Recipe recipe, const Tradeoff& tradeoff,
                     ValueChoice& choice) {
  const double time = time_for_recipe(recipe, candidate.column().size());
  OwnColumn& own_column = candidate.own_column(recipe.walk);
  choice.consider(code_values(own_column, std::move(recipe)), time, tradeoff);
}

ValueChoice choose_plain_values(Candidate& candidate, const Neighbours& neighbours,
                                const ColumnHints& hints, const Tradeoff& tradeoff) {
  const Column& column = candidate.column();
  ValueChoice choice;
  const auto consider = [&](Recipe recipe) {
    consider_recipe(candidate, std::move(recipe), tradeoff, choice);
  };
  const auto is_small = [&] { return choice.coded.bytes.size() < kWorthModelling; };
  const auto wants_formula = [&] {
    return is_integer(column) && is_predictable(column) && choice.coded.bytes.size() > 8;
  };

  const auto lookup =
      find_lookup(candidate.own_column(), neighbours.columns, !hints.modelled || hints.balances());
  consider(lookup ? Recipe{.coding = ValueCoding::lookup, .contexts = {*lookup}} : Recipe{});
  if (Formula exact = wants_formula() ? find_exact_fact(candidate) : Formula(); !exact.empty()) {
    consider({.formula = std::move(exact)});
  }
  if (lookup && !is_small()) consider({});

  // The search for tables has its own formulas.
  if (!wants_formula() || (hints.balances() && !is_small())) return choice;
  FormulaEstimator estimator(candidate, nullptr);
  const Proposal found = best_formula(estimator, {neighbours.columns}, {});
  if (found.saving > estimator.plain_bits() / 4)
    consider({ValueCoding::packed, found.walk, found.formula});
  return choice;
}

}  // namespace

ValueChoice choose_values(Candidate& candidate, const Prediction& foreseen,
                          const Neighbours& neighbours, const ColumnHints& hints,
                          const Tradeoff& tradeoff) {
  ValueChoice choice = choose_plain_values(candidate, neighbours, hints, tradeoff);
  if (!hints.modelled || choice.coded.bytes.size() < kWorthModelling) return choice;
  if (hints.balances()) {
    try_tables(candidate, foreseen, neighbours, tradeoff, choice);
    return choice;
  }

  spare_memory(candidate.so_far());
  Recipe model = choose_model(candidate, foreseen, neighbours);
  // Fitted bins often beat the mixer on numbers that are mostly noise.
  if (hints.may_table) try_tables_like(candidate, model, choice);
  // The mixer is some thirty times as slow to decode, which the last few per cent do not repay.
  if (!hints.best) choice.expense.bytes -= choice.expense.bytes / 40;
  consider_recipe(candidate, std::move(model), tradeoff, choice);
  return choice;
}

StringChoice choose_strings(Candidate& candidate, const Neighbours& neighbours,
                            const ColumnHints& hints, const Tradeoff& tradeoff) {
  const StringPool& strings = candidate.column().strings;
  const std::size_t size = strings.all_bytes().size() + strings.size();
  const bool too_long = size + hints.known_text.size() >= kLongestModelledText;
  StringChoice choice;
  write_plain_strings(strings,
                      hints.modelled && too_long ? BlobEffort::thorough : BlobEffort::quick,
                      choice.section);
  choice.plain_bytes = choice.section.size();
  choice.expense = {choice.plain_bytes, kTimePerPlainByte * static_cast<double>(size)};
  // Short sections are compressed together, as part of the head.
  if (!hints.modelled || choice.section.size() < 2 * kWorthModelling) return choice;

  if (hints.may_table && size >= kShortestTabledText)
    try_tables(candidate, neighbours, tradeoff, choice);
  if (!hints.balances() && !too_long)
    choice.consider(model_strings(candidate, neighbours), 0, tradeoff);
  return choice;
}

}  // namespace treepack
