#include "column/plan/lookups.h"

#include "base/flat_map.h"
#include "column/arithmetic.h"
#include "column/probe.h"

namespace treepack {
namespace {

// Shorter columns are cheaper packed than described.
constexpr std::uint32_t kShortest = 16;
// So few keys that no other context could do noticeably better.
constexpr std::uint32_t kFewKeys = 8;

// The number of keys, if the context decides the value with fewer than `too_many`.
std::optional<std::uint32_t> count_keys(Subject& subject, const Context& context,
                                        std::uint32_t too_many) {
  const Column& column = subject.column();
  ContextProbe probe(subject, context);
  FlatMap first_index;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    std::uint32_t& first = first_index[probe.key(index)];
    if (first == FlatMap::kAbsent) {
      first = index;
      if (first_index.size() >= too_many) return std::nullopt;
    } else if (column.words[first] != column.words[index] ||
               exponent_of(column, first) != exponent_of(column, index)) {
      return std::nullopt;
    }
  }
  return first_index.size();
}

// Whether enough values repeat for a lookup to be possible, going by the first ones. This spares
// columns of measurements from working out any feature.
bool repeats_early(const Column& column) {
  if (column.type == Type::bytes) return column.strings.size() <= column.size() / 2;
  const std::uint32_t trial = std::min(column.size(), 1024U);
  FlatMap seen;
  for (std::uint32_t index = 0; index < trial; ++index) seen.number(column.words[index]);
  return seen.size() <= trial / 2;
}

}  // namespace

std::optional<Context> find_lookup(Subject& subject, std::span<const std::uint32_t> others) {
  const Column& column = subject.column();
  if (column.size() < kShortest || !repeats_early(column)) return std::nullopt;
  const Features& features = subject.surroundings().features();
  std::vector<Context> candidates = {{{Origin::form}}};
  if (!features.extras().marks.empty()) candidates.push_back({{Origin::mark}});
  for (const std::uint32_t other : others) candidates.push_back({{column_origin(other)}});
  if (column.scope == Scope::node) {
    candidates.push_back({{Origin::form}, {Origin::position}});
    candidates.push_back({{Origin::depth}});
    candidates.push_back({{Origin::tree_number}});
  }
  if (column.type != Type::bytes || column.strings.size() <= 3) {
    for (const Origin origin : {Origin::child_count, Origin::subtree_size, Origin::height}) {
      candidates.push_back({{origin}});
    }
    if (features.shapes().arity == kBinary) candidates.push_back({{Origin::balance}});
  }
  std::optional<Context> best;
  std::uint32_t too_many = column.size() / 2 + 1;
  // No context has fewer keys than the column has values.
  const std::uint32_t enough = std::max(kFewKeys, column.strings.size());
  for (Context& context : candidates) {
    if (const auto keys = count_keys(subject, context, too_many)) {
      best = std::move(context);
      too_many = *keys;
      if (*keys <= enough) break;
    }
  }
  return best;
}

}  // namespace treepack
