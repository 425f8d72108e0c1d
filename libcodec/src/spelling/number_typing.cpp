#include "spelling/number_typing.h"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "base/short_text.h"
#include "spelling/spelling_collector.h"

namespace treepack {
namespace {

constexpr std::size_t kSampleSize = 64;
// Up to this many digits a decimal is no longer than the float of that size.
constexpr double kFloat32Digits = 7.2;
constexpr unsigned kFloat64Digits = 15;

bool is_float(Type type) { return type == Type::float32 || type == Type::float64; }

struct Survey {
  explicit Survey(const ScannedNumbers& numbers) {
    for (const NumberToken& token : numbers.unusual) {
      if (token.finite) add(token.number, 1);
    }
    // Ordinary numbers differ in nothing else that matters here but their signs.
    std::array<std::array<std::uint32_t, kMostPlaces + 1>, kMostPlaces + 1> by_places_and_digits{};
    std::uint64_t any_bits = 0;
    for (std::size_t index = 0; index < numbers.size(); ++index) {
      if (!numbers.is_ordinary(index)) continue;
      const NumberText number = ordinary_number(numbers.words[index], numbers.exponents[index]);
      ++by_places_and_digits[-number.exponent][number.digit_count];
      any_bits |= numbers.words[index];
    }
    all_unsigned &= any_bits <= INT64_MAX;
    for (int places = 0; places <= kMostPlaces; ++places) {
      for (std::size_t digits = 0; digits <= kMostPlaces; ++digits) {
        const std::uint32_t times = by_places_and_digits[places][digits];
        if (times > 0) add(ordinary_number(kPowersOfTen[digits] / 10, -places), times);
      }
    }
  }

  void add(const NumberText& number, std::size_t times) {
    count += times;
    total_digits += number.digit_count * times;
    zeros += number.digit_count == 0 ? times : 0;
    long_ones += number.digit_count > kFloat64Digits ? times : 0;
    too_long += number.fits_int64() ? 0 : times;
    most_digits = std::max<unsigned>(most_digits, number.digit_count);
    all_integers &= number.is_integer();
    all_unsigned &= !number.negative && !number.overflows;
    flags |= number.flags;
    if (number.scientific) {
      any_scientific = true;
      scientific_has_points &= number.has_point;
    } else {
      plain_has_points &= number.has_point;
      lowest_plain = std::min(lowest_plain, number.leading_power());
      past_plain = std::max(past_plain, number.leading_power() + 1);
      any_plain = true;
    }
  }

  // The one notation that comes closest to all the tokens.
  Spelling notation(Type type) const {
    Spelling spelling{.flags = flags & ~(Spelling::kMinusZero | Spelling::kPlus)};
    if (any_scientific) {
      spelling.plain_below = static_cast<std::uint8_t>(std::min(-lowest_plain, 255));
      spelling.plain_above = static_cast<std::uint8_t>(std::min(past_plain, 255));
    }
    if (is_float(type)) {
      if (any_plain && plain_has_points) spelling.flags |= Spelling::kPointZero;
      if (any_scientific && scientific_has_points) spelling.flags |= Spelling::kScientificPointZero;
    }
    return spelling;
  }

  std::size_t count = 0, total_digits = 0, zeros = 0, long_ones = 0, too_long = 0;
  unsigned most_digits = 0;
  std::uint32_t flags = 0;
  int lowest_plain = 0, past_plain = 0;
  bool all_integers = true, all_unsigned = true;
  bool any_plain = false, any_scientific = false;
  bool plain_has_points = true, scientific_has_points = true;
};

struct Held {
  std::uint64_t word = 0;
  int exponent = 0;
};

// The leading digits of a number that has more than a decimal holds.
Held shortened(const NumberToken& token) {
  constexpr int kKept = 18;
  std::uint64_t digits = 0;
  int count = 0;
  for (const char* at = token.text.data(); count < kKept; ++at) {
    if (*at < '0' || *at > '9' || (count == 0 && *at == '0')) continue;
    digits = digits * 10 + static_cast<unsigned>(*at - '0');
    ++count;
  }
  const int exponent = token.number.exponent + token.number.digit_count - kKept;
  return {token.number.negative ? 0 - digits : digits, std::min(exponent, Decimal::kMaxExponent)};
}

Held hold(const NumberToken& token, Type type) {
  if (!token.finite) {
    const double value = *scan_non_finite(token.text);
    if (type == Type::float64) return {std::bit_cast<std::uint64_t>(value)};
    return {std::bit_cast<std::uint32_t>(static_cast<float>(value))};
  }
  if (is_float(type)) return {nearest_float(token.text, token.number, type)};
  if (type == Type::decimal && !token.number.fits_int64()) return shortened(token);
  return {token.number.word(), token.number.exponent};
}

// Whether a survey's notation leaves the digits of ordinary fractions as they were written. Its
// bounds always do.
bool keeps_fractions(const Spelling& notation) {
  return (notation.flags & (Spelling::kNoLeadingZero | Spelling::kDecimalComma)) == 0;
}

// The float of an ordinary fraction, if it is quickly found and sure to be spelled as it was.
[[gnu::flatten]] inline std::optional<std::uint64_t> float_if_spelled(const NumberText& number,
                                                                      const NumberStyle& style) {
  if (!number.has_point || number.magnitude == 0) return std::nullopt;
  const std::optional<std::uint64_t> word = quick_nearest_float(number, style.type);
  return word && shows_digits_of(number, style.type, *word, style.spelling) ? word : std::nullopt;
}

class Speller {
 public:
  explicit Speller(Type type) : type_(type) {}

  bool spells(const Spelling& spelling, const Held& held, const NumberToken& token) {
    char* const end = put_number(text_.data(), type_, held.word, held.exponent, spelling);
    return same_text({text_.data(), end}, token.text);
  }

  // A spelling made for this one token, as like `usual` as it can be so that others share it.
  std::optional<Spelling> tailor(const Spelling& usual, const Held& held,
                                 const NumberToken& token) {
    const NumberText& number = token.number;
    Spelling own = usual;
    if (!is_float(type_)) own.flags |= number.flags & Spelling::kMinusZero;
    if (spells(own, held, token)) return own;
    own.flags = number.flags;
    own.plain_below = own.plain_above = number.scientific ? 0 : Spelling::kAlways;
    if (spells(own, held, token)) return own;
    if (!is_float(type_) || number.digit_count > kMaxPrecision) return std::nullopt;
    own.digits = Digits::significant;
    const int digits = number.digit_count > 0 ? number.digit_count : 1 - number.exponent;
    own.precision = static_cast<std::uint8_t>(std::clamp<int>(digits, 1, kMaxPrecision));
    if (spells(own, held, token)) return own;
    return std::nullopt;
  }

 private:
  Type type_;
  NumberBuffer text_;
};

struct FloatFit {
  NumberStyle style;
  double share = -1;  // Of the sample that it spells.
};

FloatFit fit_float(const ScannedNumbers& numbers, const Survey& survey, Type type) {
  std::vector<std::pair<NumberToken, Held>> sample;
  // An odd stride does not fall in step with values that alternate.
  const std::size_t stride = numbers.size() / kSampleSize | 1;
  std::vector<ScannedNumbers::Scratch> texts(numbers.size() / stride + 1);
  for (std::size_t at = 0; at < numbers.size(); at += stride) {
    const NumberToken token = numbers.token(at, texts[at / stride]);
    if (token.finite) sample.emplace_back(token, hold(token, type));
  }
  FloatFit best{{type, survey.notation(type)}};
  if (sample.empty()) return best;
  const int decimals = -sample[sample.size() / 2].first.number.exponent;
  const int most = static_cast<int>(survey.most_digits);
  const std::pair<Digits, int> candidates[] = {{Digits::shortest, 0},
                                               {Digits::trimmed, std::max(most, 1)},
                                               {Digits::significant, std::max(most, 1)},
                                               {Digits::fixed, std::max(decimals, 0)}};
  Speller speller(type);
  for (const auto& candidate : candidates) {
    if (candidate.second > static_cast<int>(kMaxPrecision) || best.share == 1) continue;
    Spelling spelling = survey.notation(type);
    spelling.digits = candidate.first;
    spelling.precision = static_cast<std::uint8_t>(candidate.second);
    const auto hits = std::count_if(sample.begin(), sample.end(), [&](const auto& item) {
      return speller.spells(spelling, item.second, item.first);
    });
    const double share = static_cast<double>(hits) / static_cast<double>(sample.size());
    if (share > best.share) best = {{type, spelling}, share};
  }
  return best;
}

// Finds each value's word and spelling by printing it.
class NumberFiller {
 public:
  NumberFiller(const NumberStyle& style, SpellingCollector& collector)
      : style_(style), collector_(collector), speller_(style.type) {}

  Held add(const NumberToken& token) {
    const Held held = hold(token, style_.type);
    if (speller_.spells(style_.spelling, held, token)) {
      collector_.use_usual();
    } else if (speller_.spells(collector_.current(), held, token)) {
      collector_.keep();
    } else if (auto own =
                   token.finite ? speller_.tailor(style_.spelling, held, token) : std::nullopt) {
      collector_.use(*std::move(own));
    } else {
      collector_.use_verbatim(token.text);
    }
    return held;
  }

 private:
  const NumberStyle& style_;
  SpellingCollector& collector_;
  Speller speller_;
};

}  // namespace

NumberStyle choose_number_style(const ScannedNumbers& numbers, bool single, bool must_be_float) {
  if (numbers.all_ordinary_integers && !must_be_float) return {Type::int64};
  const Survey survey(numbers);
  if (survey.all_integers && !must_be_float) {
    if (survey.too_long == 0) return {Type::int64};
    if (survey.all_unsigned) return {Type::uint64};
  }
  const double nonzero = static_cast<double>(survey.count - survey.zeros);
  // A few short numbers pass for float32 by chance, and are better held as they were written.
  const bool may_be_single = survey.count >= kSampleSize / 4 &&
                             static_cast<double>(survey.total_digits) > kFloat32Digits * nonzero;
  if (single || may_be_single) {
    FloatFit fit = fit_float(numbers, survey, Type::float32);
    if (fit.share >= (single ? 0.9 : 0.98) || (single && survey.count == 0)) return fit.style;
  }
  const bool must_be_double = must_be_float || survey.too_long * 16 > survey.count;
  if (must_be_double || survey.long_ones * 4 > survey.count) {
    FloatFit fit = fit_float(numbers, survey, Type::float64);
    if (must_be_double || fit.share >= 0.8) return fit.style;
  }
  return {Type::decimal, survey.notation(Type::decimal)};
}

void fill_numbers(ScannedNumbers numbers, const NumberStyle& style, Column& column) {
  column.type = style.type;
  SpellingCollector collector(column, style.spelling);
  NumberFiller filler(style, collector);
  const bool has_short_cut = keeps_fractions(style.spelling);
  const bool is_done = has_short_cut && !is_float(style.type) && numbers.unusual.empty();
  ScannedNumbers::Scratch scratch;
  for (std::size_t index = 0; !is_done && index < numbers.size(); ++index) {
    std::uint64_t& word = numbers.words[index];
    if (has_short_cut && numbers.is_ordinary(index)) {
      const std::optional<std::uint64_t> spelled =
          is_float(style.type)
              ? float_if_spelled(ordinary_number(word, numbers.exponents[index]), style)
              : word;
      if (spelled) {
        word = *spelled;
        collector.use_usual();
        continue;
      }
    }
    const Held held = filler.add(numbers.token(index, scratch));
    word = held.word;
    numbers.exponents[index] = static_cast<std::int16_t>(held.exponent);
  }
  collector.finish();
  column.rows = std::move(numbers.rows);
  column.words = std::move(numbers.words);
  if (style.type == Type::decimal) column.exponents = std::move(numbers.exponents);
}

}  // namespace treepack
