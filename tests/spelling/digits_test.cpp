// The quick ways with digits, against the standard library's.
#include "spelling/digits.h"

#include <doctest/doctest.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <random>
#include <string>

#include "spelling/number_text.h"

namespace treepack {
namespace {

template <class Float, class... Precision>
Scaled by_library(Float value, Precision... precision) {
  char text[64];
  char* const end =
      std::to_chars(text, text + 64, value, std::chars_format::scientific, precision...).ptr;
  NumberText number;
  REQUIRE(scan_number({text, end}, '.', number));
  return {number.magnitude, number.exponent};
}

// Returns whether there was an answer to check.
bool check_if_given(std::optional<Scaled> found, Scaled expected) {
  if (!found) return false;
  REQUIRE(found->digits == expected.digits);
  REQUIRE(found->exponent == expected.exponent);
  return true;
}

template <class Float>
Float parsed(const std::string& text) {
  Float value = 0;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

TEST_CASE("integers are counted, written and read at every length") {
  std::mt19937_64 random(1);
  for (const std::uint64_t power : kPowersOfTen) {
    for (const std::uint64_t value : {power - 1, power, random() % power, ~power}) {
      char text[32];
      char* const end = put_digits(text, value, count_digits(value));
      CHECK(std::string(text, end) == std::to_string(value));
      NumberText number;
      REQUIRE(scan_number({text, end}, '.', number));
      CHECK(number.magnitude == value);
    }
  }
}

TEST_CASE("floats get the digits that the library gives") {
  std::mt19937_64 random(2);
  int answered = 0;
  for (int round = 0; round < 60'000; ++round) {
    // Few bits make for ties, and one bit for the lopsided interval of a power of two.
    const auto significand = static_cast<double>(random() >> (11 + random() % 53) | 1);
    const int power = static_cast<int>(random() % 150) - 85 - std::ilogb(significand);
    const double value =
        round % 3 == 0
            ? parsed<double>(std::to_string(random() % 1000) + "e-" + std::to_string(random() % 12))
            : std::ldexp(significand, power);
    const auto single = static_cast<float>(value);
    const int precision = 1 + static_cast<int>(random() % 18);
    answered += check_if_given(shortest_digits(value), by_library(value));
    answered += check_if_given(shortest_digits(single), by_library(single));
    answered +=
        check_if_given(significant_digits(value, precision), by_library(value, precision - 1));
  }
  CHECK(answered > 100'000);
}

TEST_CASE("floats get the decimals that the library gives") {
  std::mt19937_64 random(4);
  int answered = 0;
  for (int round = 0; round < 20'000; ++round) {
    const double value = std::ldexp(static_cast<double>(random() >> (11 + random() % 53)),
                                    -static_cast<int>(random() % 90));
    const int decimals = static_cast<int>(random() % 30);
    char text[64];
    char* const end = std::to_chars(text, text + 64, value, std::chars_format::fixed, decimals).ptr;
    NumberText number;
    REQUIRE(scan_number({text, end}, '.', number));
    answered += check_if_given(fixed_digits(value, decimals), {number.magnitude, number.exponent});
  }
  CHECK(answered > 5'000);
}

TEST_CASE("text is read as the nearest float") {
  std::mt19937_64 random(3);
  for (int round = 0; round < 30'000; ++round) {
    std::string text = std::to_string((random() >> random() % 64) + 1) + "e" +
                       std::to_string(static_cast<int>(random() % 45) - 30);
    if (round % 2 == 0) {
      // Next to the midpoint of two floats, where rounding twice could go wrong.
      const float below = parsed<float>(text);
      const double midway = (double{below} + std::nextafter(below, 1e38F)) / 2;
      const Scaled near = by_library(midway, 15);
      text = std::to_string(near.digits) + "e" + std::to_string(near.exponent);
    }
    if (round % 5 == 0) text.insert(0, "-");
    NumberText number;
    REQUIRE(scan_number(text, '.', number));
    REQUIRE(nearest_float(text, number, Type::float32) ==
            std::bit_cast<std::uint32_t>(parsed<float>(text)));
    REQUIRE(nearest_float(text, number, Type::float64) ==
            std::bit_cast<std::uint64_t>(parsed<double>(text)));
  }
}

TEST_CASE("a word's bytes are classed as they would be one by one") {
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned place = 0; place < 8; ++place) {
      char text[] = "90817263";
      text[place] = static_cast<char>(byte);
      const bool is_digit = byte >= '0' && byte <= '9';
      REQUIRE(first_marked(non_digits(load<std::uint64_t>(text))) == (is_digit ? 8 : place));
    }
  }
}

TEST_CASE("short texts differ wherever their bytes do") {
  for (std::size_t size = 0; size <= kShortText + 2; ++size) {
    const std::string text(size, 'a');
    CHECK(same_text(text, std::string(size, 'a')));
    CHECK(!same_text(text, text + 'a'));
    for (std::size_t place = 0; place < size; ++place) {
      CHECK(!same_text(text, std::string(text).replace(place, 1, "b")));
    }
  }
}

}  // namespace
}  // namespace treepack
