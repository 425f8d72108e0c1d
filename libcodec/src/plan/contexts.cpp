#include "plan/contexts.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/flat_map.h"
#include "base/float_math.h"
#include "column/bound_operand.h"
#include "plan/candidate.h"

namespace treepack {
namespace {

using Keys = std::vector<std::uint32_t>;
using Chances = std::vector<float>;

// Operands that stay in the running after the first round.
constexpr std::size_t kShortlist = 14;
constexpr double kBitsToStateAContext = 80;
// A context that saves less than either is not worth its time. The share is of the whole column.
constexpr double kLeastShare = 0.02;
constexpr double kLeastBitsPerValue = 0.08;

// Prices the symbols under a context, falling back on the chances that they had without it.
class Estimator {
 public:
  explicit Estimator(const SymbolRun& run)
      : mask_(std::bit_ceil(static_cast<std::uint32_t>(run.symbols.size()) * 4) - 1),
        counts_(mask_ + 1) {
    FlatMap numbers;
    std::vector<float> seen;
    for (const std::uint64_t symbol : run.symbols) {
      const std::uint32_t number = numbers.number(symbol);
      if (number == seen.size()) seen.push_back(0);
      ++seen[number];
      symbols_.push_back(number * 0x9E3779B1);
    }
    for (const std::uint64_t symbol : run.symbols) {
      chances_.push_back(seen[numbers.find(symbol)] / static_cast<float>(symbols_.size()));
    }
  }

  // The bits saved.
  double gain(const Keys& keys) {
    return run(keys, [](std::size_t, float) {});
  }
  void adopt(const Keys& keys) {
    run(keys, [&](std::size_t at, float chance) { chances_[at] = chance; });
  }
  double bits() const {
    double sum = 0;
    for (const float chance : chances_) sum -= portable_log2(chance);
    return sum;
  }

 private:
  struct Counts {
    std::uint16_t of_context = 0;
    std::uint16_t kinds_in_context = 0;
    std::uint16_t of_pair = 0;
  };

  template <class Note>
  double run(const Keys& keys, Note note) {
    // The mixer can always lean on the other inputs, so a context is never trusted outright.
    constexpr float kDoubt = 0.3F;
    std::fill(counts_.begin(), counts_.end(), Counts{});
    double saved = 0;
    double ratio = 1;
    for (std::size_t at = 0; at < keys.size(); ++at) {
      Counts& context = counts_[keys[at] & mask_];
      std::uint16_t& pair = counts_[(keys[at] + (symbols_[at] >> 8)) & mask_].of_pair;
      const float before = chances_[at];
      const float prior = 0.5F + 4 * static_cast<float>(context.kinds_in_context);
      const float hits = std::min(pair, context.of_context);
      const float own = (hits + prior * before) / (static_cast<float>(context.of_context) + prior);
      const float chance = own + kDoubt * std::max(before - own, 0.0F);
      note(at, chance);
      ratio *= chance / before;
      if (at % 16 == 15) saved += portable_log2(std::exchange(ratio, 1));
      ++context.of_context;
      if (pair++ == 0) ++context.kinds_in_context;
    }
    return saved + portable_log2(ratio);
  }

  std::uint32_t mask_;
  std::vector<Counts> counts_;
  std::vector<std::uint32_t> symbols_;
  Chances chances_;
};

struct Option {
  Context context;
  Keys keys;
  double gain = 0;
};

Option joined(const Option& a, const Option& b) {
  Option both = a;
  both.context.push_back(b.context[0]);
  for (std::size_t at = 0; at < both.keys.size(); ++at) {
    both.keys[at] = static_cast<std::uint32_t>(mix(std::uint64_t{a.keys[at]} << 32, b.keys[at]));
  }
  return both;
}

// The operands that do best alone. Those that sort the values just as another does are left out.
std::vector<Option> shortlist(OwnColumn& own_column, const SymbolRun& run,
                              std::span<const Operand> operands, Estimator& estimator) {
  std::vector<Option> options;
  FlatMap patterns;
  for (const Operand& operand : operands) {
    Option option{{operand}, Keys(run.indexes.size())};
    BoundOperand bound(own_column, operand);
    std::uint64_t pattern = 0;
    for (std::size_t at = 0; at < run.indexes.size(); ++at) {
      option.keys[at] = static_cast<std::uint32_t>(mix(0, bound.key(run.indexes[at])));
      if (at > 0 && option.keys[at] != option.keys[at - 1]) pattern = pattern * 31 + at;
    }
    const bool changes_at_each =
        std::adjacent_find(option.keys.begin(), option.keys.end()) == option.keys.end();
    const std::uint32_t known = patterns.size();
    if (pattern == 0 || (!changes_at_each && patterns.number(pattern) < known)) continue;
    option.gain = estimator.gain(option.keys);
    const auto place = std::find_if(options.begin(), options.end(),
                                    [&](const Option& other) { return other.gain < option.gain; });
    options.insert(place, std::move(option));
    options.resize(std::min(options.size(), kShortlist));
  }
  return options;
}

void add_views(const Column& column, Origin origin, Relation relation,
               std::vector<Operand>& operands) {
  const bool own_strings = origin == Origin::own && column.type == Type::bytes;
  FlatMap seen;
  const std::vector<std::uint32_t> sample = spread_sample(column.size(), 64);
  for (const std::uint32_t index : sample) seen.number(column.words[index]);
  if (seen.size() < sample.size() || column.type == Type::bytes)
    operands.push_back({origin, relation});
  if (seen.size() > sample.size() / 2 && !own_strings)
    operands.push_back({origin, relation, View::rough});
}

// Whether any of a few of the column's values has the column at that relative.
bool meets(OwnColumn& own_column, Origin origin, Relation relation) {
  const BoundOperand bound(own_column, {origin, relation});
  const std::vector<std::uint32_t> sample = spread_sample(own_column.size(), 16);
  return std::any_of(sample.begin(), sample.end(),
                     [&](std::uint32_t index) { return bound.locate(index) != kNoValue; });
}

}  // namespace

std::vector<Operand> context_operands(OwnColumn& own_column,
                                      std::span<const std::uint32_t> others) {
  using enum Relation;
  const Column& column = own_column.column();
  const ForestData& forest = own_column.so_far().forest();
  std::vector<Operand> operands;
  const auto add_column = [&](Origin origin, const Column& values,
                              std::initializer_list<Relation> relations) {
    for (const Relation relation : relations) {
      const bool allowed =
          values.scope == Scope::node || relation == self || relation >= previous_value;
      if (allowed && meets(own_column, origin, relation))
        add_views(values, origin, relation, operands);
    }
  };
  for (const std::uint32_t number : others) {
    add_column(column_origin(number), forest.columns[number],
               {self, parent, previous_sibling, first_child});
  }
  add_column(
      Origin::own, column,
      {previous_value, second_previous_value, parent, grandparent, previous_sibling, first_child});
  if (column.list) operands.push_back({Origin::item});
  if (column.scope == Scope::tree) return operands;
  if (!own_column.so_far().features().extras().clades.empty()) operands.push_back({Origin::clade});
  for (const Origin feature : {Origin::form, Origin::child_count, Origin::depth, Origin::height,
                               Origin::position, Origin::later_siblings, Origin::tree_number}) {
    operands.push_back({feature});
  }
  operands.push_back({Origin::subtree_size, self, View::rough});
  operands.push_back({Origin::node_number, self, View::rough});
  operands.push_back({Origin::child_count, parent});
  operands.push_back({Origin::child_count, first_child});
  operands.push_back({Origin::child_count, next_sibling});
  return operands;
}

std::vector<Context> choose_contexts(OwnColumn& own_column, const SymbolRun& run,
                                     std::span<const Operand> operands, std::size_t most) {
  Estimator estimator(run);
  const double least_gain =
      std::max({kBitsToStateAContext / run.scale, kLeastShare * (estimator.bits() + run.raw_bits),
                kLeastBitsPerValue * static_cast<double>(run.indexes.size())});
  if (estimator.bits() < least_gain) return {};
  const std::vector<Option> singles = shortlist(own_column, run, operands, estimator);
  std::vector<Context> chosen;
  Option last = singles.empty() ? Option{} : singles[0];
  while (last.gain > least_gain) {
    chosen.push_back(last.context);
    if (chosen.size() == most) break;
    estimator.adopt(last.keys);
    Option best;
    const auto consider = [&](Option option) {
      if (std::find(chosen.begin(), chosen.end(), option.context) != chosen.end()) return;
      option.gain = estimator.gain(option.keys);
      if (option.gain > best.gain) best = std::move(option);
    };
    for (const Option& single : singles) {
      const Context& context = last.context;
      if (std::find(context.begin(), context.end(), single.context[0]) != context.end()) continue;
      consider(single);
      if (context.size() < Recipe::kMaxOperands) consider(joined(last, single));
    }
    last = std::move(best);
  }
  return chosen;
}

}  // namespace treepack
