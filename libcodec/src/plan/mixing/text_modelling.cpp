// Chooses the hints under which a column's strings are modelled.

#include <algorithm>

#include "column/bound_operand.h"
#include "column/strings.h"
#include "model/text_model.h"
#include "plan/contexts.h"
#include "plan/mixing/modelling.h"
#include "plan/mixing/trials.h"

namespace treepack {
namespace {

constexpr std::size_t kLeastTriedText = 1024;

std::size_t common_prefix(std::string_view a, std::string_view b) {
  return static_cast<std::size_t>(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first -
                                  a.begin());
}

// A context is judged by how well it tells a string's start.
std::optional<Operand> best_text_context(OwnColumn& own_column,
                                         std::span<const std::uint32_t> first_uses,
                                         std::span<const std::uint32_t> others) {
  const StringPool& strings = own_column.column().strings;
  const std::uint32_t count = trial_size(strings.size(), false);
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

// Keeps whichever hints have coded a few stretches of the strings in the fewest bytes.
class HintTrials {
 public:
  HintTrials(OwnColumn& own_column, std::span<const std::uint32_t> first_uses,
             const StringRecipe& first)
      : own_column_(own_column), best_(first) {
    constexpr std::uint32_t kStretches = 4;
    const StringPool& all = own_column.column().strings;
    const std::size_t wanted =
        std::clamp<std::size_t>(all.all_bytes().size() / 12, 16 << 10, 32 << 10);
    std::uint32_t id = 0;
    for (std::uint32_t stretch = 0; stretch < kStretches; ++stretch) {
      id = std::max(id, all.size() / kStretches * stretch);
      const std::size_t end = wanted / kStretches * (stretch + 1);
      for (; id < all.size() && strings_.all_bytes().size() < end; ++id) {
        strings_.add(all[id].substr(0, wanted / kStretches));
        indexes_.push_back(first_uses[id]);
      }
    }
    fewest_ = coded_size(first);
  }

  const StringRecipe& best() const { return best_; }

  void try_like(const std::optional<Operand>& like) {
    if (like != best_.like) attempt({like, best_.context, best_.quotes_templates});
  }
  void try_context(const std::optional<Operand>& context) {
    if (context != best_.context) attempt({best_.like, context, best_.quotes_templates});
  }

 private:
  void attempt(const StringRecipe& recipe) {
    const std::size_t size = coded_size(recipe);
    // A part of the text flatters hints that are quick to learn.
    if (size + size / 512 >= fewest_) return;
    fewest_ = size;
    best_ = recipe;
  }

  std::size_t coded_size(const StringRecipe& recipe) const {
    std::optional<BoundOperand> like;
    std::optional<BoundOperand> context;
    if (recipe.like) like.emplace(own_column_, *recipe.like);
    if (recipe.context) context.emplace(own_column_, *recipe.context);
    const auto hints = [&](std::uint32_t number, const StringPool&) {
      TextHint hint{.context = context ? context->key(indexes_[number]) : 0};
      const std::uint32_t found = like ? like->locate(indexes_[number]) : kNoValue;
      if (found != kNoValue) hint.like = like->column()->strings[like->column()->words[found]];
      return hint;
    };
    return encode_text_model(strings_, hints, {}).size();
  }

  OwnColumn& own_column_;
  StringPool strings_;
  std::vector<std::uint32_t> indexes_;  // Of each of those strings' first use.
  StringRecipe best_;
  std::size_t fewest_ = 0;
};

// The estimates see only how strings start, but hints tell on lengths and endings too.
StringRecipe refine_hints(OwnColumn& own_column, std::span<const std::uint32_t> first_uses,
                          const StringRecipe& estimated) {
  const ForestData& forest = own_column.so_far().forest();
  const bool of_nodes = own_column.column().scope == Scope::node;
  const auto is_text = [&](const std::optional<Operand>& operand) {
    return operand && is_column(operand->origin) &&
           forest.columns[column_of(operand->origin)].type == Type::bytes;
  };
  HintTrials trials(own_column, first_uses, estimated);
  if (!estimated.like) {
    trials.try_like(Operand{Origin::own, Relation::previous_value});
    if (of_nodes) trials.try_like(Operand{Origin::own, Relation::previous_sibling});
    if (is_text(estimated.context))
      trials.try_like(Operand{estimated.context->origin, estimated.context->relation});
  }
  if (is_text(estimated.context)) {
    Operand other_view = *estimated.context;
    other_view.view = other_view.view == View::exact ? View::rough : View::exact;
    trials.try_context(other_view);
  }
  trials.try_context(std::nullopt);
  if (of_nodes) {
    trials.try_context(Operand{Origin::form});
    if (own_column.size() > forest.shapes.node_count() * 3 / 4)
      trials.try_context(Operand{Origin::depth});
  }
  return trials.best();
}

}  // namespace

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
  if (neighbours.thorough && strings.all_bytes().size() >= kLeastTriedText)
    recipe = refine_hints(own_column, first_uses, recipe);
  std::string section;
  write_modelled_strings(own_column, recipe, section);
  return section;
}

}  // namespace treepack
