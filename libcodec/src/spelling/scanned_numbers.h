// A field's tokens as numbers, before a type is chosen for them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "spelling/digits.h"
#include "spelling/number_text.h"
#include "spelling/tokens.h"

namespace treepack {

// The text of tokens of each origin. Integers must have been printed.
struct TokenSources {
  std::string_view text_of(const Token& token) const {
    return {texts[static_cast<std::size_t>(token.origin)].data() + token.begin, token.size};
  }

  std::array<std::string_view, 3> texts;
};

struct NumberToken {
  std::string_view text;
  NumberText number;
  bool finite = true;  // If not, `number` is blank.
};

// Most numbers are ordinary: an integer or a decimal, written just as the default spelling would.
// Those are held as a column of decimals holds them, and their text is forgotten.
struct ScannedNumbers {
  // In place of an exponent. The word is then an index in `unusual`.
  static constexpr std::int16_t kUnusual = 1;
  using Scratch = std::array<char, 32>;

  std::size_t size() const { return words.size(); }
  bool is_ordinary(std::size_t index) const { return exponents[index] != kUnusual; }
  bool has_only_integers() const;
  // An ordinary number's text is written in `scratch`.
  NumberToken token(std::size_t index, Scratch& scratch) const;

  // In the order of the rows.
  std::vector<std::uint32_t> rows;
  std::vector<std::uint64_t> words;
  std::vector<std::int16_t> exponents;

  std::vector<NumberToken> unusual;
  bool all_finite = true;
  bool all_ordinary_integers = true;
};

// What `scan_number` finds in an ordinary number.
inline NumberText ordinary_number(std::uint64_t word, int exponent) {
  const bool negative = word > INT64_MAX;
  const std::uint64_t magnitude = negative ? 0 - word : word;
  return {.magnitude = magnitude,
          .exponent = static_cast<std::int16_t>(exponent),
          .digit_count = static_cast<std::uint16_t>(word == 0 ? 0 : count_digits(magnitude)),
          .negative = negative,
          .has_point = exponent < 0};
}

// Nothing unless every token is a number, NaN or an infinity. May sort `tokens`.
std::optional<ScannedNumbers> scan_numbers(std::vector<Token>& tokens, const TokenSources& sources,
                                           char point);

}  // namespace treepack
