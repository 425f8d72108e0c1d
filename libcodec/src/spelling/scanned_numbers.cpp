#include "spelling/scanned_numbers.h"

#include <algorithm>

#include "spelling/token_order.h"

namespace treepack {
namespace {

// Appends the digits from `at` to the end of `text`, or returns false if there is anything else.
[[gnu::always_inline]] inline bool append_fraction(std::string_view text, std::size_t at,
                                                   std::uint64_t& magnitude) {
  if (text.size() < 8) {
    for (; at < text.size(); ++at) {
      const auto digit = static_cast<unsigned>(text[at] - '0');
      if (digit > 9) return false;
      magnitude = magnitude * 10 + digit;
    }
    return true;
  }
  std::uint64_t others = 0;
  for (; text.size() - at > 8; at += 8) {
    const auto digits = load<std::uint64_t>(&text[at]);
    others |= non_digits(digits);
    magnitude = magnitude * kPowersOfTen[8] + eight_digits(digits);
  }
  // The last eight bytes, of which those already passed count as leading zeros.
  const std::size_t left = text.size() - at;
  const std::uint64_t kept = ~std::uint64_t{0} << (64 - 8 * left);
  const auto digits = load<std::uint64_t>(&text[text.size() - 8]);
  magnitude = magnitude * kPowersOfTen[left] + eight_digits(digits & kept);
  return (others | (non_digits(digits) & kept)) == 0;
}

// False if the text is not an ordinary number, and for some long ones that are.
[[gnu::always_inline]] inline bool scan_ordinary(std::string_view text, bool may_have_point,
                                                 std::uint64_t& word, int& places) {
  const bool negative = text.starts_with('-');
  const std::size_t first = negative ? 1 : 0;
  std::uint64_t magnitude = 0;
  std::size_t at = first;
  for (; at < text.size(); ++at) {
    const auto digit = static_cast<unsigned>(text[at] - '0');
    if (digit > 9) break;
    magnitude = magnitude * 10 + digit;
  }
  if (at == first) return false;
  const bool starts_with_zero = text[first] == '0';
  if (at - first > (starts_with_zero ? 1 : kMostPlaces)) return false;
  places = 0;
  if (at < text.size()) {
    // So many digits cannot wrap round.
    const std::size_t digits = text.size() - first - (starts_with_zero ? 2 : 1);
    if (text[at] != '.' || !may_have_point || digits > kMostPlaces) return false;
    if (++at == text.size()) return false;
    places = static_cast<int>(text.size() - at);
    if (!append_fraction(text, at, magnitude)) return false;
  }
  word = negative ? 0 - magnitude : magnitude;
  return magnitude - first <= INT64_MAX - first;
}

[[gnu::noinline]] bool add_unusual(std::string_view text, char point, ScannedNumbers& numbers) {
  NumberToken& token = numbers.unusual.emplace_back();
  token.text = text;
  if (scan_number(text, point, token.number)) return true;
  token.finite = numbers.all_finite = false;
  return scan_non_finite(text).has_value();
}

}  // namespace

bool ScannedNumbers::has_only_integers() const {
  const auto is_integer = [](const NumberToken& token) {
    return token.finite && token.number.is_integer();
  };
  return std::ranges::all_of(exponents, [](std::int16_t exponent) { return exponent >= 0; }) &&
         std::ranges::all_of(unusual, is_integer);
}

NumberToken ScannedNumbers::token(std::size_t index, Scratch& scratch) const {
  if (!is_ordinary(index)) return unusual[words[index]];
  const NumberText number = ordinary_number(words[index], exponents[index]);
  scratch[0] = '-';
  char* const digits = scratch.data() + (number.negative ? 1 : 0);
  const char* const end =
      number.has_point ? put_with_places(digits, number.magnitude, -number.exponent, '.')
                       : put_digits(digits, number.magnitude, count_digits(number.magnitude));
  return {{scratch.data(), end}, number};
}

std::optional<ScannedNumbers> scan_numbers(std::vector<Token>& tokens, const TokenSources& sources,
                                           char point) {
  // A field's tokens lie far apart in the text, and in a table in any order.
  constexpr std::size_t kAhead = 16;
  ScannedNumbers numbers;
  if (tokens.empty()) return numbers;
  const std::string_view first = sources.text_of(tokens[0]);
  if (!scan_number(first, point) && !scan_non_finite(first)) return std::nullopt;

  TokenPlaces order(tokens);
  const std::size_t count = tokens.size();
  numbers.rows = order.take_rows();
  numbers.words.resize(count);
  numbers.exponents.resize(count);
  int any_places = 0;
  for (std::size_t index = 0; index < count; ++index) {
    if (index + kAhead < count) __builtin_prefetch(sources.text_of(tokens[index + kAhead]).data());
    const std::string_view text = sources.text_of(tokens[index]);
    std::uint64_t word = 0;
    int places = 0;
    if (!scan_ordinary(text, point == '.', word, places)) [[unlikely]] {
      word = numbers.unusual.size();
      places = -ScannedNumbers::kUnusual;
      if (!add_unusual(text, point, numbers)) return std::nullopt;
    }
    const std::size_t place = order.of(tokens[index], index);
    numbers.words[place] = word;
    numbers.exponents[place] = static_cast<std::int16_t>(-places);
    any_places |= places;
  }
  numbers.all_ordinary_integers = any_places == 0;
  return numbers;
}

}  // namespace treepack
