#include "spelling/number_typing.h"

#include <algorithm>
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
  explicit Survey(std::span<const NumberToken> tokens) {
    for (const NumberToken& token : tokens) {
      if (token.finite) add(token.number);
    }
  }

  void add(const NumberText& number) {
    ++count;
    total_digits += number.digit_count;
    zeros += number.digit_count == 0 ? 1 : 0;
    long_ones += number.digit_count > kFloat64Digits ? 1 : 0;
    too_long += number.fits_int64() ? 0 : 1;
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
  for (const char* at = token.text; count < kKept; ++at) {
    if (*at < '0' || *at > '9' || (count == 0 && *at == '0')) continue;
    digits = digits * 10 + static_cast<unsigned>(*at - '0');
    ++count;
  }
  const int exponent = token.number.exponent + token.number.digit_count - kKept;
  return {token.number.negative ? 0 - digits : digits, std::min(exponent, Decimal::kMaxExponent)};
}

Held hold(const NumberToken& token, Type type) {
  if (!token.finite) {
    const double value = *scan_non_finite(token.view());
    if (type == Type::float64) return {std::bit_cast<std::uint64_t>(value)};
    return {std::bit_cast<std::uint32_t>(static_cast<float>(value))};
  }
  if (is_float(type)) return {nearest_float(token.view(), token.number, type)};
  if (type == Type::decimal && !token.number.fits_int64()) return shortened(token);
  return {token.number.word(), token.number.exponent};
}

// Whether an integer or a decimal is sure to be spelled as it was, without trying.
bool is_plain_under(const Spelling& spelling, const NumberText& number) {
  constexpr std::uint32_t kOfExponents =
      Spelling::kExponentPlus | Spelling::kExponentPadded | Spelling::kCapitalE;
  return (spelling.flags & ~kOfExponents) == 0 && number.flags == 0 && !number.scientific &&
         number.fits_int64() && number.has_point == (number.exponent < 0) &&
         spelling.is_plain(number.leading_power());
}

class Speller {
 public:
  explicit Speller(Type type) : type_(type) {}

  bool spells(const Spelling& spelling, const Held& held, const NumberToken& token) {
    char* const end = put_number(text_.data(), type_, held.word, held.exponent, spelling);
    return same_text({text_.data(), end}, token.view());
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

FloatFit fit_float(std::span<const NumberToken> tokens, const Survey& survey, Type type) {
  std::vector<std::pair<const NumberToken*, Held>> sample;
  // An odd stride does not fall in step with values that alternate.
  const std::size_t stride = tokens.size() / kSampleSize | 1;
  for (std::size_t at = 0; at < tokens.size(); at += stride) {
    if (tokens[at].finite) sample.emplace_back(&tokens[at], hold(tokens[at], type));
  }
  FloatFit best{{type, survey.notation(type)}};
  if (sample.empty()) return best;
  const int decimals = -sample[sample.size() / 2].first->number.exponent;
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
      return speller.spells(spelling, item.second, *item.first);
    });
    const double share = static_cast<double>(hits) / static_cast<double>(sample.size());
    if (share > best.share) best = {{type, spelling}, share};
  }
  return best;
}

}  // namespace

NumberStyle choose_number_style(std::span<const NumberToken> tokens, bool single,
                                bool must_be_float) {
  const Survey survey(tokens);
  if (survey.all_integers && !must_be_float) {
    if (survey.too_long == 0) return {Type::int64};
    if (survey.all_unsigned) return {Type::uint64};
  }
  const double nonzero = static_cast<double>(survey.count - survey.zeros);
  // A few short numbers pass for float32 by chance, and are better held as they were written.
  const bool may_be_single = survey.count >= kSampleSize / 4 &&
                             static_cast<double>(survey.total_digits) > kFloat32Digits * nonzero;
  if (single || may_be_single) {
    FloatFit fit = fit_float(tokens, survey, Type::float32);
    if (fit.share >= (single ? 0.9 : 0.98) || (single && survey.count == 0)) return fit.style;
  }
  const bool must_be_double = must_be_float || survey.too_long * 16 > survey.count;
  if (must_be_double || survey.long_ones * 4 > survey.count) {
    FloatFit fit = fit_float(tokens, survey, Type::float64);
    if (must_be_double || fit.share >= 0.8) return fit.style;
  }
  return {Type::decimal, survey.notation(Type::decimal)};
}

void fill_numbers(std::span<const NumberToken> tokens, const NumberStyle& style, Column& column) {
  column.type = style.type;
  column.rows.reserve(tokens.size());
  column.words.reserve(tokens.size());
  SpellingCollector collector(column, style.spelling);
  Speller speller(style.type);
  if (style.type == Type::decimal) column.exponents.reserve(tokens.size());
  for (const NumberToken& token : tokens) {
    const Held held = hold(token, style.type);
    column.rows.push_back(token.row);
    column.words.push_back(held.word);
    if (style.type == Type::decimal) {
      column.exponents.push_back(static_cast<std::int16_t>(held.exponent));
    }
    if ((!is_float(style.type) && is_plain_under(style.spelling, token.number)) ||
        speller.spells(style.spelling, held, token)) {
      collector.use_usual();
    } else if (speller.spells(collector.current(), held, token)) {
      collector.keep();
    } else if (auto own =
                   token.finite ? speller.tailor(style.spelling, held, token) : std::nullopt) {
      collector.use(*std::move(own));
    } else {
      collector.use_verbatim(token.view());
    }
  }
  collector.finish();
}

}  // namespace treepack
