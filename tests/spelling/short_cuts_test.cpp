// The quick ways to scan and to number tokens, against the plain ones.
#include <doctest/doctest.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <random>

#include "spelling/scanned_numbers.h"
#include "spelling/string_cache.h"
#include "spelling/token_order.h"

namespace treepack {
namespace {

// Digits, and often a point and a sign. Some have a stray byte.
std::string random_number(std::mt19937_64& random) {
  std::string text(1 + random() % 23, '0');
  for (std::size_t at = random() % 3 == 0 ? random() % text.size() : 0; at < text.size(); ++at) {
    text[at] = static_cast<char>('0' + random() % 10);
  }
  if (random() % 4 != 0) text.insert(std::min<std::size_t>(random() % 4, text.size()), ".");
  if (random() % 4 == 0) text.insert(0, "-");
  if (random() % 8 == 0) text[random() % text.size()] = "/:e.+ \xB0"[random() % 7];
  return text;
}

TEST_CASE("a field's numbers are scanned as each would be alone") {
  std::mt19937_64 random(3);
  for (int round = 0; round < 30000; ++round) {
    const std::string text = random_number(random);
    CAPTURE(text);
    const std::string source = "1" + text;
    std::vector<Token> tokens = {Token::in_source(0, 1), Token::in_source(1, source.size())};
    tokens[0].row = 1;
    const auto numbers = scan_numbers(tokens, {{source}}, '.');
    const auto expected = scan_number(text, '.');
    REQUIRE(numbers.has_value() == expected.has_value());
    if (!expected) continue;
    ScannedNumbers::Scratch scratch;
    const NumberToken found = numbers->token(0, scratch);
    REQUIRE(found.text == text);
    REQUIRE(found.number.magnitude == expected->magnitude);
    REQUIRE(found.number.exponent == expected->exponent);
    REQUIRE(found.number.digit_count == expected->digit_count);
    REQUIRE(found.number.flags == expected->flags);
  }
}

TEST_CASE("long numbers overflow, and round to floats, as the standard library has it") {
  std::mt19937_64 random(4);
  for (int round = 0; round < 30000; ++round) {
    const std::string text = random_number(random);
    const auto number = scan_number(text, '.');
    if (!number || text.find_first_of("e+") != std::string::npos) continue;
    CAPTURE(text);
    std::string digits = text;
    std::erase_if(digits, [](char letter) { return letter < '0'; });
    std::uint64_t magnitude = 0;
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), magnitude);
    REQUIRE(number->overflows == (read.ec != std::errc()));
    if (!number->overflows) REQUIRE(number->magnitude == magnitude);
    REQUIRE(nearest_float(text, *number, Type::float64) ==
            std::bit_cast<std::uint64_t>(std::stod(text)));
    REQUIRE(nearest_float(text, *number, Type::float32) ==
            std::bit_cast<std::uint32_t>(std::stof(text)));
  }
}

TEST_CASE("tokens are placed where a stable sort would put them") {
  std::mt19937_64 random(5);
  for (int round = 0; round < 300; ++round) {
    std::vector<Token> tokens(1 + random() % 12);
    const std::uint64_t rows = std::uint64_t{4} << random() % 10;
    for (std::uint32_t at = 0; at < tokens.size(); ++at) {
      tokens[at] = {static_cast<std::uint32_t>(random() % rows), at};
    }
    std::vector<Token> sorted = tokens;
    std::ranges::stable_sort(sorted, {}, &Token::row);
    TokenPlaces places(tokens);
    const std::vector<std::uint32_t> found_rows = places.take_rows();
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      REQUIRE(sorted[places.of(tokens[at], at)].begin == tokens[at].begin);
      REQUIRE(found_rows[at] == sorted[at].row);
    }
  }
}

TEST_CASE("the cache of strings changes no string's number") {
  std::mt19937_64 random(6);
  for (const unsigned letters : {1U, 2U, 200U}) {
    std::string source(300, '\0');
    for (char& letter : source) letter = static_cast<char>(random() % letters);
    std::vector<Token> tokens;
    StringPool plain;
    std::vector<std::uint64_t> expected;
    for (int count = 0; count < 10000; ++count) {
      const std::size_t size = random() % 30;
      const std::size_t begin = random() % (source.size() - size + 1);
      tokens.push_back(Token::in_source(begin, begin + size));
      expected.push_back(plain.intern(source.substr(begin, size)));
    }
    StringPool cached;
    CHECK(intern_tokens(tokens, {{source}}, cached) == expected);
    CHECK(cached == plain);
  }
}

}  // namespace
}  // namespace treepack
