#include "plan/contexts.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/flat_map.h"
#include "base/float_math.h"
#include "column/bound_operand.h"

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
  // `wariness` is how many sightings each different symbol in a context counts against it.
  explicit Estimator(const SymbolRun& run, float wariness = 4)
      : mask_(std::bit_ceil(static_cast<std::uint32_t>(run.symbols.size()) * 4) - 1),
        wariness_(wariness),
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
      const float prior = 0.5F + wariness_ * static_cast<float>(context.kinds_in_context);
      const float hits = std::min(pair, context.of_context);
      const float own =
          (hits + prior * before) / ((static_cast<float>(context.of_context) + prior) * before);
      const float factor = std::max(own, kDoubt + (1 - kDoubt) * own);
      note(at, before * factor);
      ratio *= factor;
      if (ratio > 0x1p512 || ratio < 0x1p-512) saved += portable_log2(std::exchange(ratio, 1));
      ++context.of_context;
      if (pair++ == 0) ++context.kinds_in_context;
    }
    return saved + portable_log2(ratio);
  }

  std::uint32_t mask_;
  float wariness_;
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
                              std::span<const Operand> operands, Estimator& estimator,
                              std::size_t most) {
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
    options.resize(std::min(options.size(), most));
  }
  return options;
}

bool has_operand(const Context& context, const Operand& operand) {
  return std::ranges::find(context, operand) != context.end();
}

bool has_context(std::span<const Context> contexts, const Context& context) {
  return std::ranges::any_of(
      contexts, [&](const Context& other) { return std::ranges::is_permutation(other, context); });
}

// The best context of one operand more, leaving out those that are `taken`.
Option extended(const Option& stem, std::span<const Option> singles, std::span<const Context> taken,
                Estimator& estimator) {
  Option best;
  if (stem.context.size() == Recipe::kMaxOperands) return best;
  for (const Option& single : singles) {
    if (has_operand(stem.context, single.context[0])) continue;
    Option option = stem.context.empty() ? single : joined(stem, single);
    if (has_context(taken, option.context)) continue;
    option.gain = estimator.gain(option.keys);
    if (option.gain > best.gain) best = std::move(option);
  }
  return best;
}

}  // namespace

SymbolRun symbols_of(OwnColumn& own_column, const Repetition& repetition, const Formula& formula,
                     std::uint32_t count) {
  const Column& column = own_column.column();
  const std::uint32_t first = (column.size() - count) / 2;
  const bool by_identity = repetition.share() > 0.5;
  BoundFormula predictor(own_column, formula);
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

std::vector<Context> choose_contexts(OwnColumn& own_column, const SymbolRun& run,
                                     std::span<const Operand> operands, std::size_t most) {
  Estimator estimator(run);
  const double least_gain =
      std::max({kBitsToStateAContext / run.scale, kLeastShare * (estimator.bits() + run.raw_bits),
                kLeastBitsPerValue * static_cast<double>(run.indexes.size())});
  if (estimator.bits() < least_gain) return {};
  const std::vector<Option> singles = shortlist(own_column, run, operands, estimator, kShortlist);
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

ContextIdeas explore_contexts(OwnColumn& own_column, const SymbolRun& glance, const SymbolRun& run,
                              std::span<const Operand> operands) {
  constexpr std::size_t kSifted = 28;
  constexpr std::size_t kLongShortlist = 18;
  constexpr std::size_t kSpareSingles = 5;
  constexpr double kLeastExploredShare = 0.002;
  Estimator estimator(run, 8);
  const double least_gain = std::max(kBitsToStateAContext / run.scale,
                                     kLeastExploredShare * (estimator.bits() + run.raw_bits));
  if (estimator.bits() < least_gain) return {};
  Estimator quick(glance);
  std::vector<Operand> sifted;
  for (const Option& option : shortlist(own_column, glance, operands, quick, kSifted))
    sifted.push_back(option.context[0]);
  const std::vector<Option> singles = shortlist(own_column, run, sifted, estimator, kLongShortlist);
  ContextIdeas ideas;
  Option last;
  while (ideas.chosen.size() < Recipe::kMaxContexts) {
    Option best = extended({}, singles, ideas.chosen, estimator);
    const auto prefer = [&](Option other) {
      const bool is_better = other.gain > best.gain;
      if (is_better) std::swap(best, other);
      if (other.gain > least_gain && !has_context(ideas.spare, other.context))
        ideas.spare.push_back(other.context);
      return is_better;
    };
    // The first context stays plain, for the others to fall back on while they learn.
    if (!ideas.chosen.empty()) {
      if (best.gain > 0) prefer(extended(best, singles, ideas.chosen, estimator));
      prefer(extended(last, singles, ideas.chosen, estimator));
    }
    if (best.gain <= least_gain) break;
    ideas.chosen.push_back(best.context);
    estimator.adopt(best.keys);
    last = std::move(best);
  }
  for (std::size_t at = 0; at < std::min(singles.size(), kSpareSingles); ++at) {
    if (singles[at].gain > least_gain && !has_context(ideas.spare, singles[at].context))
      ideas.spare.push_back(singles[at].context);
  }
  std::erase_if(ideas.spare,
                [&](const Context& spare) { return has_context(ideas.chosen, spare); });
  return ideas;
}

}  // namespace treepack
