// Format: models.md, "The value model".

#include "column/modelled_values.h"

#include <algorithm>
#include <optional>

#include "base/float_math.h"
#include "base/range_coder.h"
#include "column/bound_operand.h"
#include "column/decade.h"
#include "forest/arithmetic.h"
#include "model/number_model.h"

namespace treepack {
namespace {

enum Kind : unsigned {
  kIsGuess,
  kIsNew,
  kWhichRepeat,
  kExponent,
  kLiteral,
  kResidual = kLiteral + NumberModel::kKinds,
  kRecency = kResidual + NumberModel::kKinds,
};

struct Held {
  std::uint64_t word = 0;
  int exponent = 0;

  bool operator==(const Held&) const = default;
};

unsigned fraction_bits(Type type) {
  return type == Type::float32 ? 23 : type == Type::float64 ? 52 : 0;
}

template <class Coder>
class ValueModel {
 public:
  ValueModel(Coder& coder, OwnColumn& own_column, const Recipe& recipe, unsigned table_bits)
      : coder_(coder),
        column_(own_column.column()),
        repeats_(recipe.repeats),
        mixer_(1 + static_cast<unsigned>(recipe.contexts.size()), table_bits,
               own_column.so_far().budget()),
        predictor_(own_column, recipe.formula),
        literal_(kLiteral, fraction_bits(column_.type), recipe.trailing_zeros),
        residual_(kResidual, 0, recipe.trailing_zeros) {
    for (const Context& context : recipe.contexts) contexts_.emplace_back(own_column, context);
    if (recipe.guess) {
      require(recipe.guess->origin == Origin::own && recipe.guess->view == View::exact,
              "a guess is not a value of the column itself");
      guess_.emplace(own_column, *recipe.guess);
      was_guessed_.resize(column_.size());
    }
    mixer_.set_context(0, 0);
  }

  std::uint64_t questions() const { return mixer_.questions(); }

  Held code(std::uint32_t index) {
    for (unsigned at = 0; at < contexts_.size(); ++at)
      mixer_.set_context(at + 1, contexts_[at].key(index));
    const Held actual = Coder::kEncodes ? held_at(index) : Held{};
    if (const double prediction = predictor_.predict(index); !is_nan(prediction)) {
      return code_residual(actual, prediction);
    }
    if (const std::uint32_t guess = guess_ ? guess_->locate(index) : kNoValue; guess != kNoValue) {
      const Question question = first_question(kIsGuess) + (was_guessed_[guess] & 3);
      const bool right = mixer_.code(coder_, held_at(guess) == actual, question);
      was_guessed_[index] = static_cast<std::uint8_t>(was_guessed_[guess] << 1 | (right ? 1 : 0));
      if (right) return held_at(guess);
    }
    if (repeats_ != Repeats::none) {
      const std::uint32_t number = Coder::kEncodes ? number_of_value(actual) : 0;
      if (!seen_.empty() && !mixer_.code(coder_, number == seen_.size(), first_question(kIsNew))) {
        return held_at(seen_[code_repeat(number)]);
      }
      seen_.push_back(index);
    }
    return code_literal(actual);
  }

 private:
  Held held_at(std::uint32_t index) const {
    return {column_.words[index], exponent_of(column_, index)};
  }

  // Its place in `seen_`, or the size of that.
  std::uint32_t number_of_value(Held value) {
    if (column_.type == Type::bytes) return static_cast<std::uint32_t>(value.word);
    const auto next = static_cast<std::uint32_t>(seen_.size());
    std::uint32_t& number =
        numbers_[value.word + mix(0, static_cast<std::uint64_t>(value.exponent))];
    if (number == FlatMap::kAbsent || held_at(seen_[number]) != value) number = next;
    return number;
  }

  std::uint32_t code_repeat(std::uint32_t number) {
    const auto last = static_cast<std::uint32_t>(seen_.size() - 1);
    if (repeats_ == Repeats::by_recency) {
      const std::uint64_t back = recency_.code(coder_, mixer_, 0, last - number);
      require(back <= last, "a value is repeated before it is introduced");
      return last - static_cast<std::uint32_t>(back);
    }
    // A binary search. Each question is named by its threshold, whatever the size has grown to.
    std::uint32_t found = 0;
    for (std::uint32_t step = std::bit_floor(last); step > 0; step /= 2) {
      const std::uint32_t threshold = found + step;
      if (threshold <= last &&
          mixer_.code(coder_, number >= threshold, first_question(kWhichRepeat) + threshold)) {
        found = threshold;
      }
    }
    return found;
  }

  int code_exponent(int exponent, std::uint32_t variant) {
    if (column_.type != Type::decimal) return 0;
    const auto biased = static_cast<std::uint32_t>(exponent + Decimal::kMaxExponent);
    return static_cast<int>(exponent_.code(coder_, mixer_, first_question(kExponent, variant),
                                           biased, 2 * Decimal::kMaxExponent)) -
           Decimal::kMaxExponent;
  }

  Held code_literal(Held actual) {
    if (column_.type == Type::bytes) return {strings_++};
    const int exponent = code_exponent(actual.exponent, 0);
    return {literal_.code(coder_, mixer_, static_cast<std::uint32_t>(exponent), actual.word),
            exponent};
  }

  Held code_residual(Held actual, double prediction) {
    const Type type = column_.type;
    const int exponent =
        type == Type::decimal ? code_exponent(actual.exponent, 1U + decade_of(prediction)) : 0;
    const std::uint64_t predicted = nearest_ordinal(type, prediction, exponent);
    const std::uint64_t residual =
        residual_.code(coder_, mixer_, static_cast<std::uint32_t>(exponent),
                       to_ordinal(type, actual.word) - predicted);
    return {from_ordinal(type, predicted + residual), exponent};
  }

  Coder& coder_;
  const Column& column_;
  Repeats repeats_;
  Mixer mixer_;
  std::vector<BoundContext> contexts_;
  BoundFormula predictor_;
  std::optional<BoundOperand> guess_;
  std::vector<std::uint8_t> was_guessed_;  // For each value, a bit for it and each guess behind it.
  std::vector<std::uint32_t> seen_;        // The index of each value that was coded in full.
  FlatMap numbers_;                        // An encoder's way into `seen_`.
  std::uint64_t strings_ = 0;
  NearFirst exponent_;
  NumberModel literal_;
  NumberModel residual_;
  NumberModel recency_{kRecency, 0, false};
};

}  // namespace

std::string encode_modelled(OwnColumn& own_column, const Recipe& recipe, std::uint32_t count,
                            std::uint64_t* questions) {
  if (own_column.column().type == Type::bytes) own_column.renumber_strings();
  std::string bytes;
  RangeEncoder coder(bytes);
  const unsigned table_bits =
      Mixer::table_bits_for(1024 + std::uint64_t{count} * (1 + 4 * recipe.contexts.size()));
  coder.raw(table_bits, Mixer::kTableBitsWidth);
  ValueModel model(coder, own_column, recipe, table_bits);
  for (std::uint32_t step = 0; step < count; ++step) model.code(own_column.index_at(step));
  coder.finish();
  if (questions != nullptr) *questions = model.questions();
  return bytes;
}

void decode_modelled(std::string_view bytes, OwnColumn& own_column, const Recipe& recipe,
                     Column& column) {
  column.words.resize(column.size());
  if (column.type == Type::decimal) column.exponents.resize(column.size());
  RangeDecoder coder(bytes);
  ValueModel model(coder, own_column, recipe,
                   static_cast<unsigned>(coder.raw(0, Mixer::kTableBitsWidth)));
  for (std::uint32_t step = 0; step < column.size(); ++step) {
    const std::uint32_t index = own_column.index_at(step);
    const Held value = model.code(index);
    column.words[index] = value.word;
    if (column.type == Type::decimal)
      column.exponents[index] = static_cast<std::int16_t>(value.exponent);
  }
  coder.finish();
}

}  // namespace treepack
