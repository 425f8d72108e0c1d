#include "read/json/key_census.h"

#include <algorithm>
#include <utility>

namespace treepack {
namespace {

// A list that needs more columns than this is long.
constexpr std::uint64_t kMostListColumns = 64;
// An object is a map if it has more keys than this that occur only once,
constexpr std::uint64_t kMostSingleKeys = 256;
// or if the keys that many of its kind lack need more columns than this,
constexpr std::uint64_t kMostOptionalColumns = 1024;
// or if it needs more than this in all.
constexpr std::uint64_t kMostObjectColumns = FieldKeys::kMostFields / 2;
// With fewer uses, a column costs more to describe than it saves.
constexpr std::uint32_t kEnoughUses = 16;
// As many keys as a record is likely to have beside its map.
constexpr std::size_t kFewKeys = 64;

}  // namespace

void KeyCensus::Load::add(const Load& other) {
  columns += other.columns;
  holes += other.holes;
  values += other.values;
}

bool KeyCensus::Load::is_bulky() const {
  constexpr std::uint64_t kValuesPerHole = 256;
  return values > kValuesPerHole * holes && columns <= kMostPositions;
}

void KeyCensus::count(Key parent, Key key, bool is_element) {
  if (is_concluded_) return;
  Use& use = use_of(key);
  Use& owner = uses_[parent];
  const Key predecessor = std::exchange(owner.latest_inner, key);
  use.moves += std::exchange(use.predecessor, predecessor) != predecessor ? 1 : 0;
  if (use.count++ > 0) return;
  use.parent = parent;
  use.is_element = is_element;
  order_.push_back(key);
  if (std::exchange(owner.latest_novel, owner.count) != owner.count) ++owner.novel;
}

void KeyCensus::count_values(Key key, std::size_t values) {
  if (is_concluded_) return;
  Load& load = uses_[key].all;
  columns_ += load.columns == 0 ? 1 : 0;
  load.add({load.columns == 0 ? 1U : 0U, 1, values});
}

void KeyCensus::compare(Key object, const TwoTexts& keys, const TwoTexts& values) {
  if (is_concluded_) return;
  // A value that merely repeats is cheap wherever it stands, and a letter or so may be chance.
  const auto shared = [](const TwoTexts& texts) {
    return std::ranges::mismatch(texts[0], texts[1]).in1 - texts[0].begin();
  };
  uses_[object].likeness += (values[0] == values[1] ? 0 : shared(values)) - shared(keys) - 1;
}

void KeyCensus::give_up_on(Key array) { uses_[array].is_long_list = true; }

bool KeyCensus::conclude() {
  is_concluded_ = true;
  if (columns_ <= kMostListColumns) return false;
  std::vector<Key> by_parent = order_;
  const auto parent_of = [&](Key key) { return uses_[key].parent; };
  std::ranges::stable_sort(by_parent, {}, parent_of);
  order_.insert(order_.begin(), FieldKeys::kOfNode);
  bool found = false;
  std::vector<Key> elements;
  std::vector<Key> members;
  for (auto key = order_.rbegin(); key != order_.rend(); ++key) {
    elements.clear();
    members.clear();
    for (const Key inner : std::ranges::equal_range(by_parent, *key, {}, parent_of)) {
      (uses_[inner].is_element ? elements : members).push_back(inner);
    }
    Use& use = uses_[*key];
    use.remain = use.all.columns;
    judge_elements(use, elements);
    judge_members(use, members);
    found |= use.is_long_list || use.is_map;
  }
  return found;
}

// What is nested counts in full, so that the outermost list of lists becomes one column.
void KeyCensus::judge_elements(Use& array, const std::vector<Key>& elements) {
  Load load;
  std::uint64_t remain = 0;
  for (const Key key : elements) {
    load.add(uses_[key].all);
    remain += uses_[key].remain;
  }
  array.is_long_list |= load.columns > kMostListColumns && !load.is_bulky();
  array.all.add(load);
  array.remain += array.is_long_list ? 1 : remain;
}

void KeyCensus::judge_members(Use& object, const std::vector<Key>& members) {
  const auto is_shared = [&](Key key) {
    return uses_[key].count > 1 && uses_[key].count >= object.count / 4;
  };
  const bool few_are_shared =
      static_cast<std::size_t>(std::ranges::count_if(members, is_shared)) <= kFewKeys;
  std::uint64_t singles = 0;
  std::uint64_t middling = 0;
  std::uint64_t optional = 0;
  std::uint64_t common = 0;
  // Of the optional keys that have had the chance to show an order.
  std::uint64_t recurring = 0;
  std::uint64_t uses = 0;
  std::uint64_t moves = 0;
  for (const Key key : members) {
    Use& use = uses_[key];
    object.all.add(use.all);
    const bool is_frequent = use.count >= kEnoughUses;
    if ((is_shared(key) && (is_frequent || few_are_shared)) || use.all.is_bulky()) {
      use.standing = Standing::common;
      common += use.remain;
      continue;
    }
    use.standing = is_frequent ? Standing::middling : Standing::rare;
    optional += use.remain;
    if (use.count >= kEnoughUses / 4 && use.remain > 0) {
      ++recurring;
      uses += use.count;
      moves += use.moves;
    }
    middling += is_frequent ? use.remain : 0;
    singles += use.count == 1 && use.remain > 0 ? 1 : 0;
  }
  const bool is_too_wide = common + kMostOptionalColumns > kMostObjectColumns;
  // The optional keys of records come in groups, each after the key that it followed before.
  const bool is_jumbled =
      recurring > kFewKeys && uses > 2 * std::uint64_t{object.count} && 4 * moves > 3 * uses;
  object.is_map =
      singles > kMostSingleKeys || optional > kMostOptionalColumns || is_too_wide || is_jumbled;
  if (!object.is_map) {
    object.remain += common + optional;
    return;
  }
  object.remain += 1;
  // In counts of words, some keys are frequent and yet have no place of their own.
  constexpr std::uint64_t kFewMiddling = 8;
  const bool is_vocabulary = is_jumbled || middling > kMostOptionalColumns / 2 ||
                             (middling > kFewMiddling && object.novel > object.count / 4);
  for (const Key key : members) {
    Use& use = uses_[key];
    const bool is_optional = use.count < object.count && !use.all.is_bulky();
    if (is_too_wide || (is_vocabulary && is_optional)) use.standing = Standing::rare;
    if (use.standing != Standing::rare) object.remain += use.remain;
  }
}

}  // namespace treepack
