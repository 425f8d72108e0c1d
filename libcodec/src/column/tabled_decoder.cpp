// Format: tabled.md, "Tabled values".

#include <memory>

#include "column/bound_operand.h"
#include "column/decade.h"
#include "column/tabled_values.h"
#include "forest/arithmetic.h"
#include "tabled/tabled_reader.h"

namespace treepack {
namespace {

// Memory that is taken a piece at a time, and all handed back at the end.
class GrowingCharge {
 public:
  explicit GrowingCharge(Budget& budget) : budget_(budget) {}
  GrowingCharge(const GrowingCharge&) = delete;
  GrowingCharge& operator=(const GrowingCharge&) = delete;
  ~GrowingCharge() { budget_.return_memory(bytes_); }

  void take(std::uint64_t bytes) {
    budget_.take_memory(bytes);
    bytes_ += bytes;
  }

 private:
  Budget& budget_;
  std::uint64_t bytes_ = 0;
};

// A sequence whose keys are those of the recipe's last context.
class KeyedReader {
 public:
  KeyedReader(ByteReader& in, OwnColumn& own_column, const Recipe& recipe, GrowingCharge& charge)
      : reader_(in, own_column.size(), own_column.so_far().budget()) {
    if (!reader_.has_keys() || recipe.contexts.empty()) return;
    charge.take(reader_.key_count() * FlatMap::kBytesPerKey);
    keys_.emplace(own_column, recipe.contexts.back());
  }

  [[gnu::always_inline]] TaggedWord next(std::uint32_t index) {
    return reader_.next(keys_ ? keys_->number(index) : 0);
  }
  void finish() { reader_.finish(); }

 private:
  TabledReader reader_;
  std::optional<ContextNumbers> keys_;
};

// The index of the value that a place names in a list, or kNoValue for place 0.
std::uint32_t listed_at(std::span<const std::uint32_t> list, std::uint64_t place, Repeats repeats) {
  require(place <= list.size(), "a value is repeated before it is introduced");
  if (place == 0) return kNoValue;
  return list[repeats == Repeats::by_number ? place - 1 : list.size() - place];
}

// A list of values for each key of a context.
class ListsByKey {
 public:
  ListsByKey(ByteReader& in, OwnColumn& own_column, const Context& context, GrowingCharge& charge)
      : places_(in, own_column.size(), own_column.so_far().budget()),
        numbers_(own_column, context),
        charge_(charge) {}

  // The index of an earlier value that is equal, or else kNoValue, and this one joins the list.
  std::uint32_t find(std::uint32_t index, Repeats repeats) {
    const std::uint32_t number = numbers_.number(index);
    if (number == lists_.size()) {
      charge_.take(FlatMap::kBytesPerKey + 3 * sizeof(List));
      lists_.emplace_back();
    }
    List& list = lists_[number];
    if (list.size > 0) {
      if (list.key == kNoValue) list.key = places_.has_keys() ? keys_++ : 0;
      const std::uint32_t found =
          listed_at({pool_.data() + list.start, list.size}, places_.next(list.key).word, repeats);
      if (found != kNoValue) return found;
    }
    append(list, index);
    return kNoValue;
  }
  void finish() { places_.finish(); }

 private:
  struct List {
    std::size_t start = 0;  // In the pool, where it has room up to the next power of two.
    std::uint32_t size = 0;
    std::uint32_t key = kNoValue;
  };

  void append(List& list, std::uint32_t index) {
    if ((list.size & (list.size - 1)) == 0) {
      const std::size_t room = std::max<std::size_t>(2 * std::size_t{list.size}, 1);
      charge_.take(3 * sizeof(std::uint32_t) * room);
      pool_.resize(pool_.size() + room);
      std::copy_n(pool_.data() + list.start, list.size, pool_.data() + pool_.size() - room);
      list.start = pool_.size() - room;
    }
    pool_[list.start + list.size++] = index;
  }

  TabledReader places_;
  ContextNumbers numbers_;
  GrowingCharge& charge_;
  std::vector<List> lists_;
  std::vector<std::uint32_t> pool_;
  std::uint32_t keys_ = 0;
};

class TabledDecoder {
 public:
  TabledDecoder(ByteReader& in, OwnColumn& own_column, const Recipe& recipe, Column& column)
      : own_column_(own_column),
        recipe_(recipe),
        column_(column),
        charge_(own_column.so_far().budget()),
        predictor_(own_column, recipe.formula) {
    // Whether or not a sequence asks for its keys, a context that breaks a rule is refused.
    if (!recipe.contexts.empty())
      static_cast<void>(BoundContext(own_column, recipe.contexts.back()));
    if (!recipe.formula.empty()) residuals_.emplace(in, own_column, recipe, charge_);
    for (const Context& context : listed_contexts(recipe)) {
      lists_.push_back(std::make_unique<ListsByKey>(in, own_column, context, charge_));
    }
    if (recipe.repeats != Repeats::none) places_.emplace(in, own_column, recipe, charge_);
    if (column.type != Type::bytes) literals_.emplace(in, own_column, recipe, charge_);
  }

  void decode() {
    const std::uint32_t count = column_.size();
    if (residuals_ || places_ || !literals_) {
      for (std::uint32_t step = 0; step < count; ++step) decode_any(own_column_.index_at(step));
    } else {
      for (std::uint32_t step = 0; step < count; ++step) decode_literal(own_column_.index_at(step));
    }
    for (std::optional<KeyedReader>* reader : {&residuals_, &places_, &literals_}) {
      if (*reader) (*reader)->finish();
    }
    for (const auto& lists : lists_) lists->finish();
  }

 private:
  [[gnu::always_inline]] void decode_any(std::uint32_t index) {
    if (residuals_) {
      const double prediction = predictor_.predict(index);
      if (!is_nan(prediction)) return decode_residual(index, prediction);
    }
    if (const std::uint32_t found = places_ ? find_repeat(index) : kNoValue; found != kNoValue) {
      column_.words[index] = column_.words[found];
      if (column_.type == Type::decimal) column_.exponents[index] = column_.exponents[found];
    } else if (literals_) {
      decode_literal(index);
    } else {
      column_.words[index] = strings_++;
    }
  }

  [[gnu::always_inline]] std::uint32_t find_repeat(std::uint32_t index) {
    for (const auto& lists : lists_) {
      const std::uint32_t found = lists->find(index, recipe_.repeats);
      if (found != kNoValue) return found;
    }
    const std::uint32_t found =
        seen_.empty() ? kNoValue : listed_at(seen_, places_->next(index).word, recipe_.repeats);
    if (found == kNoValue) seen_.push_back(index);
    return found;
  }

  void decode_residual(std::uint32_t index, double prediction) {
    const TaggedWord residual = residuals_->next(index);
    const int exponent = set_exponent(
        index, residual.tag + (recipe_.relative_exponents ? decade_of(prediction) : 0));
    column_.words[index] = from_ordinal(
        column_.type, nearest_ordinal(column_.type, prediction, exponent) + residual.word);
  }

  [[gnu::always_inline]] void decode_literal(std::uint32_t index) {
    const TaggedWord literal = literals_->next(index);
    set_exponent(index, literal.tag);
    column_.words[index] = from_ordinal(column_.type, literal.word);
  }

  int set_exponent(std::uint32_t index, int exponent) {
    if (column_.type != Type::decimal) return 0;
    require(std::abs(exponent) <= Decimal::kMaxExponent, "a decimal's exponent is out of range");
    return column_.exponents[index] = static_cast<std::int16_t>(exponent);
  }

  OwnColumn& own_column_;
  const Recipe& recipe_;
  Column& column_;
  GrowingCharge charge_;
  BoundFormula predictor_;
  std::optional<KeyedReader> residuals_;
  std::vector<std::unique_ptr<ListsByKey>> lists_;
  std::optional<KeyedReader> places_;
  std::optional<KeyedReader> literals_;
  std::vector<std::uint32_t> seen_;  // The list of the whole column.
  std::uint64_t strings_ = 0;
};

}  // namespace

void decode_tabled(ByteReader& in, OwnColumn& own_column, const Recipe& recipe, Column& column) {
  column.words.resize(column.size());
  if (column.type == Type::decimal) column.exponents.resize(column.size());
  // Its tables and buffers would be much to ask of a host's stack.
  std::make_unique<TabledDecoder>(in, own_column, recipe, column)->decode();
}

}  // namespace treepack
