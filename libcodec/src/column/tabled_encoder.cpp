// Format: tabled.md, "Tabled values".

#include <deque>

#include "column/bound_operand.h"
#include "column/decade.h"
#include "column/tabled_values.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

// Gathers a sequence whose keys are those of the recipe's last context.
class KeyedNumbers {
 public:
  KeyedNumbers(OwnColumn& own_column, const Recipe& recipe, WordKind kind, bool has_tags)
      : numbers{kind}, has_tags_(has_tags) {
    if (!recipe.contexts.empty()) keys_.emplace(own_column, recipe.contexts.back());
  }

  void add(std::uint32_t index, std::uint64_t word, int tag = 0) {
    numbers.words.push_back(word);
    if (has_tags_) numbers.tags.push_back(static_cast<std::int16_t>(tag));
    if (keys_) numbers.keys.push_back(keys_->number(index));
  }

  TabledNumbers numbers;

 private:
  bool has_tags_;
  std::optional<ContextNumbers> keys_;
};

std::uint32_t place_in_list(std::uint32_t number, std::uint32_t size, Repeats repeats) {
  if (number == size) return 0;
  return repeats == Repeats::by_number ? number + 1 : size - number;
}

// Gathers the places of values in the lists of a context's keys.
class PlacesByKey {
 public:
  PlacesByKey(OwnColumn& own_column, const Context& context) : numbers_(own_column, context) {}

  // Whether the list had the value, which is known by its number in the list of the whole column.
  bool find(std::uint32_t index, std::uint32_t value, Repeats repeats) {
    const std::uint32_t number = numbers_.number(index);
    if (number == lists_.size()) lists_.push_back({.first_value = value});
    List& list = lists_[number];
    if (list.size == 0) {
      list.size = 1;
      return false;
    }
    if (list.key == kNoValue) list.key = keys_++;
    const std::uint32_t found = value == list.first_value ? 0 : look_up(number, value, list.size);
    places.words.push_back(place_in_list(found, list.size, repeats));
    places.keys.push_back(list.key);
    if (found < list.size) return true;
    ++list.size;
    return false;
  }

  TabledNumbers places;

 private:
  struct List {
    std::uint32_t size = 0;
    std::uint32_t key = kNoValue;
    std::uint32_t first_value = 0;
  };

  std::uint32_t look_up(std::uint32_t list, std::uint32_t value, std::uint32_t if_new) {
    std::uint32_t& found = later_values_[std::uint64_t{list} << 32 | value];
    if (found == FlatMap::kAbsent) found = if_new;
    return found;
  }

  ContextNumbers numbers_;
  std::vector<List> lists_;
  FlatMap later_values_;
  std::uint32_t keys_ = 0;
};

WordKind kind_of_literals(Type type) {
  if (type == Type::float32) return WordKind::float32;
  return type == Type::float64 ? WordKind::float64 : WordKind::integer;
}

class TabledEncoder {
 public:
  TabledEncoder(OwnColumn& own_column, const Recipe& recipe, std::span<const std::uint32_t> ids)
      : own_column_(own_column),
        recipe_(recipe),
        column_(own_column.column()),
        residuals_(own_column, recipe, WordKind::integer, column_.type == Type::decimal),
        places_(own_column, recipe, WordKind::integer, false),
        literals_(own_column, recipe, kind_of_literals(column_.type),
                  column_.type == Type::decimal),
        ids_(ids),
        numbers_(recipe.repeats == Repeats::none ? 0 : ids.size(), kNoValue) {
    for (const Context& context : listed_contexts(recipe)) lists_.emplace_back(own_column, context);
  }

  std::optional<std::string> encode(TabledFacts& facts) {
    if (!gather()) return std::nullopt;
    if (seen_.size() < kMostNames) places_.numbers.kind = WordKind::symbol;
    std::vector<const TabledNumbers*> sequences;
    if (!recipe_.formula.empty()) sequences.push_back(&residuals_.numbers);
    for (const PlacesByKey& lists : lists_) sequences.push_back(&lists.places);
    if (recipe_.repeats != Repeats::none) sequences.push_back(&places_.numbers);
    if (column_.type != Type::bytes) sequences.push_back(&literals_.numbers);
    std::string out;
    for (const TabledNumbers* numbers : sequences) {
      if (!write_tabled(*numbers, out, facts)) return std::nullopt;
    }
    return out;
  }

 private:
  static constexpr std::size_t kMostNames = 256;

  // False if two different values have one id.
  bool gather() {
    BoundFormula predictor(own_column_, recipe_.formula);
    const Type type = column_.type;
    const bool has_formula = !recipe_.formula.empty();
    (has_formula                        ? residuals_
     : recipe_.repeats != Repeats::none ? places_
                                        : literals_)
        .numbers.words.reserve(column_.size());
    for (std::uint32_t step = 0; step < column_.size(); ++step) {
      const std::uint32_t index = own_column_.index_at(step);
      const std::uint64_t ordinal = to_ordinal(type, column_.words[index]);
      const int exponent = exponent_of(column_, index);
      if (const double prediction = has_formula ? predictor.predict(index) : kNoNumber;
          !is_nan(prediction)) {
        residuals_.add(index, ordinal - nearest_ordinal(type, prediction, exponent),
                       exponent - (recipe_.relative_exponents ? decade_of(prediction) : 0));
        continue;
      }
      if (recipe_.repeats != Repeats::none) {
        std::uint32_t& value = numbers_[ids_[index]];
        if (value == kNoValue) {
          value = static_cast<std::uint32_t>(seen_.size());
        } else if (column_.words[seen_[value]] != column_.words[index] ||
                   exponent_of(column_, seen_[value]) != exponent) {
          return false;
        }
        if (add_places(index, value)) continue;
      }
      if (type != Type::bytes) literals_.add(index, ordinal, exponent);
    }
    return true;
  }

  // Whether any list had the value.
  bool add_places(std::uint32_t index, std::uint32_t value) {
    for (PlacesByKey& lists : lists_) {
      if (lists.find(index, value, recipe_.repeats)) return true;
    }
    const auto size = static_cast<std::uint32_t>(seen_.size());
    if (size > 0) places_.add(index, place_in_list(value, size, recipe_.repeats));
    if (value == size) seen_.push_back(index);
    return value < size;
  }

  OwnColumn& own_column_;
  const Recipe& recipe_;
  const Column& column_;
  KeyedNumbers residuals_;
  std::deque<PlacesByKey> lists_;
  KeyedNumbers places_;
  KeyedNumbers literals_;
  std::span<const std::uint32_t> ids_;
  std::vector<std::uint32_t> numbers_;  // By id, a place in `seen_`.
  std::vector<std::uint32_t> seen_;     // The index of each value's first use.
};

}  // namespace

std::optional<std::string> encode_tabled(OwnColumn& own_column, const Recipe& recipe,
                                         std::span<const std::uint32_t> ids, TabledFacts& facts) {
  if (own_column.column().type == Type::bytes) own_column.renumber_strings();
  return TabledEncoder(own_column, recipe, ids).encode(facts);
}

}  // namespace treepack
