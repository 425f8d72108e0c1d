#include "plan/plan.h"

#include <algorithm>

#include "column/column_section.h"
#include "column/presence.h"
#include "column/strings.h"
#include "model/text_model.h"
#include "plan/lookups.h"
#include "plan/modelling.h"
#include "plan/order.h"

namespace treepack {
namespace {

// How many of the columns coded last each one is compared with.
constexpr std::size_t kRemembered = 16;
// Values or strings that take fewer bytes than this are left plain.
constexpr std::size_t kWorthModelling = 24;
// In nodes.
constexpr std::uint32_t kHugeBlock = 1 << 22;
// More text than this has room to be learnt on its own.
constexpr std::size_t kMostOpenBytes = std::size_t{64} << 10;

std::size_t size_of(const CodedValues& values) {
  std::string stated;
  write_recipe(values.recipe, stated);
  return stated.size() + values.bytes.size();
}

class ColumnPlanner {
 public:
  ColumnPlanner(BlockSoFar& so_far, const ColumnHints& hints) : so_far_(so_far), hints_(hints) {}

  CodedColumn code(std::uint32_t number, const Prediction& foreseen) {
    spare_memory();
    Candidate candidate(so_far_, number);
    const Column& column = candidate.column();
    const std::uint32_t key =
        column.scope == Scope::node ? hints_.node_key_column : hints_.tree_key_column;
    std::string presence;
    write_presence(so_far_, column, so_far_.is_ready(key) ? key : kNoColumn, recent_, presence);
    gather_neighbours(column, key);
    const CodedValues values = number == hints_.leaf_label_column
                                   ? CodedValues{{ValueCoding::leaves}}
                                   : best_values(candidate, foreseen);
    const std::string strings = column.type == Type::bytes ? best_strings(candidate) : "";
    so_far_.set_ready(number);
    remember(recent_, number);
    if (size_of(values) + strings.size() >= kWorthModelling ||
        values.recipe.coding == ValueCoding::leaves) {
      if (number != key) remember(informative_, number);
    }
    CodedColumn coded{number, assemble_column(column, presence, values, strings)};
    if (hints_.modelled && column.type == Type::bytes &&
        column.strings.all_bytes().size() <= kMostOpenBytes) {
      std::string open;
      write_plain_strings(column.strings, BlobEffort::none, open);
      coded.open_section = assemble_column(column, presence, values, open);
    }
    return coded;
  }

 private:
  static void remember(std::vector<std::uint32_t>& list, std::uint32_t number) {
    if (list.size() == kRemembered) list.erase(list.begin());
    list.push_back(number);
  }

  // Every feature that has been tried has a table, and in a huge tree they add up to most of
  // memory.
  void spare_memory() {
    if (so_far_.forest().shapes.node_count() >= kHugeBlock) so_far_.features().forget();
  }

  void gather_neighbours(const Column& column, std::uint32_t key) {
    neighbours_ = informative_;
    keys_.clear();
    if (so_far_.is_ready(key)) neighbours_.insert(neighbours_.begin(), key);
    if (!hints_.modelled) return;
    if (column.list) keys_.push_back(Origin::item);
    if (column.scope == Scope::node && !so_far_.features().extras().clades.empty()) {
      keys_.push_back(Origin::clade);
    } else if (so_far_.is_ready(key)) {
      keys_.push_back(column_origin(key));
    }
  }

  CodedValues best_values(Candidate& candidate, const Prediction& foreseen) {
    const Column& column = candidate.column();
    const auto lookup = find_lookup(candidate.own_column(), neighbours_, !hints_.modelled);
    CodedValues best = code_values(
        candidate.own_column(),
        lookup ? Recipe{.coding = ValueCoding::lookup, .contexts = {*lookup}} : Recipe{});
    const auto consider = [&](Recipe recipe, std::size_t least_saving = 0) {
      OwnColumn& own_column = candidate.own_column(recipe.walk);
      CodedValues other = code_values(own_column, std::move(recipe));
      if (size_of(other) + least_saving < size_of(best)) best = std::move(other);
    };
    const auto is_small = [&] { return best.bytes.size() < kWorthModelling; };
    const bool is_whole = column.type == Type::int64 || column.type == Type::uint64;
    const auto wants_formula = [&] {
      return is_whole && is_predictable(column) && best.bytes.size() > 8;
    };
    if (Formula exact = wants_formula() ? find_exact_fact(candidate) : Formula(); !exact.empty()) {
      consider({.formula = std::move(exact)});
    }
    if (lookup && !is_small()) consider({});
    if (wants_formula()) {
      FormulaEstimator estimator(candidate, nullptr);
      const Proposal found = best_formula(estimator, {neighbours_}, {});
      if (found.saving > estimator.plain_bits() / 4)
        consider({ValueCoding::packed, found.walk, found.formula});
    }
    if (!hints_.modelled || is_small()) return best;
    spare_memory();
    // A model is some thirty times as slow to decode, which the last few per cent do not repay.
    consider(choose_model(candidate, foreseen, neighbours()), hints_.best ? 0 : size_of(best) / 40);
    return best;
  }

  Neighbours neighbours() const { return {neighbours_, keys_, hints_.best}; }

  std::string best_strings(Candidate& candidate) const {
    const StringPool& strings = candidate.column().strings;
    const std::uint64_t symbols =
        strings.all_bytes().size() + strings.size() + hints_.known_text.size();
    const bool too_long = symbols >= kLongestModelledText;
    std::string plain;
    write_plain_strings(
        strings, hints_.modelled && too_long ? BlobEffort::thorough : BlobEffort::quick, plain);
    // Short sections are modelled anyway, as part of the head.
    if (!hints_.modelled || plain.size() < 2 * kWorthModelling || too_long) return plain;
    std::string modelled = model_strings(candidate, neighbours());
    return modelled.size() < plain.size() ? modelled : plain;
  }

  BlockSoFar& so_far_;
  const ColumnHints& hints_;
  std::vector<std::uint32_t> recent_;
  std::vector<std::uint32_t> informative_;  // Recent ones that do not merely repeat what was known.
  std::vector<std::uint32_t> neighbours_;
  std::vector<Origin> keys_;
};

}  // namespace

std::vector<CodedColumn> code_columns(const ForestData& forest, const ShapeExtras& extras,
                                      const ColumnHints& hints) {
  if (forest.columns.empty()) return {};
  Budget unlimited;
  BlockSoFar so_far(forest, extras, unlimited, hints.known_text);
  const ColumnOrder order = order_columns(so_far, hints);
  ColumnPlanner planner(so_far, hints);
  std::vector<CodedColumn> coded;
  coded.reserve(order.columns.size());
  for (const std::uint32_t number : order.columns) {
    coded.push_back(planner.code(number, order.predictions[number]));
  }
  return coded;
}

}  // namespace treepack
