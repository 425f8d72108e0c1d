#include "spelling/tokens.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <random>

#include "spelling/value_text.h"
#include "support.h"

namespace treepack {
namespace {

using Texts = std::vector<std::string>;

// Also checks that every token spells back to its own bytes.
std::vector<Column> typed(const Texts& texts, const FieldSpec& field = {},
                          Escape escape = Escape::none) {
  std::string source;
  std::vector<Token> tokens;
  for (const std::string& text : texts) {
    tokens.push_back(Token::in_source(source.size(), source.size() + text.size(), escape));
    tokens.back().row = field.list ? 0 : static_cast<std::uint32_t>(tokens.size() - 1);
    source += text;
  }
  const std::vector<Column> columns = columns_from_tokens(field, tokens, {source});
  Texts spelled(texts.size());
  for (const Column& column : columns) {
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      put_spelled(column, index, spelled[field.list ? index : column.rows[index]]);
    }
  }
  CHECK(spelled == texts);
  return columns;
}

Texts printed(const char* format, bool single) {
  std::mt19937_64 random(7);
  Texts texts;
  for (int count = 0; count < 200; ++count) {
    const double value =
        std::ldexp(static_cast<double>(random() >> 11), -50 - static_cast<int>(random() % 25));
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), format, single ? static_cast<float>(value) : value);
    texts.emplace_back(text.data());
  }
  return texts;
}

TEST_CASE("a printf format is recognised as one type with one spelling") {
  const std::tuple<const char*, bool, Type> cases[] = {
      {"%.17g", false, Type::float64}, {"%.20f", false, Type::float64},
      {"%.16e", false, Type::float64}, {"%.9g", true, Type::float32},
      {"%g", false, Type::decimal},    {"%.6f", false, Type::decimal},
      {"%.4E", false, Type::decimal}};
  for (const auto& each : cases) {
    CAPTURE(std::string(std::get<0>(each)));
    const auto columns = typed(printed(std::get<0>(each), std::get<1>(each)));
    REQUIRE(columns.size() == 1);
    CHECK(columns[0].type == std::get<2>(each));
    CHECK(columns[0].spelling_ids.empty());
  }
}

TEST_CASE("a decimal keeps its digits as written") {
  const Column column = typed({"1.50", "-2e-3", "7", "-0.0"})[0];
  CHECK(column.value(0) == Value(Decimal{150, -2}));
  CHECK(column.value(1) == Value(Decimal{-2, -3}));
  CHECK(column.value(2) == Value(Decimal{7, 0}));
  CHECK(column.value(3) == Value(Decimal{0, -1}));
}

TEST_CASE("integers take the type that holds them all") {
  CHECK(typed({"-9223372036854775808", "9223372036854775807"})[0].type == Type::int64);
  CHECK(typed({"18446744073709551615", "1"})[0].value(0) == Value(UINT64_MAX));
  CHECK(typed({"18446744073709551616", "-1"})[0].value(0) == Value(0x1p64));
}

TEST_CASE("a field of several kinds becomes a column for each") {
  const auto columns = typed({"1.5", "true", "007", "NaN", "-inf", ""});
  REQUIRE(columns.size() == 4);
  CHECK(columns[0].type == Type::decimal);
  CHECK(columns[1].value(1) == Value(-HUGE_VAL));
  CHECK(columns[2].value(0) == Value(true));
  CHECK(columns[3].value(0) == Value("007"));
}

TEST_CASE("lists and labels stay in one column") {
  CHECK(typed({"1", "x"}, {.list = true})[0].type == Type::bytes);
  CHECK(typed({"1", "inf"}, {.list = true})[0].type == Type::float64);
  CHECK(typed({"95", "0.5"}, {.reading = Reading::label})[0].label);
  CHECK(typed({"95", "007"}, {.reading = Reading::label})[0].type == Type::bytes);
}

TEST_CASE("strings are stored as what they stand for") {
  const FieldSpec text{.reading = Reading::text};
  const Column json =
      typed({"a\\u00e9\\n", "\\ud83c\\udf33", "x\\/y", "\\q"}, text, Escape::json)[0];
  CHECK(json.value(0) == Value("a\u00e9\n"));
  CHECK(json.value(1) == Value("\U0001F333"));
  CHECK(json.value(2) == Value("x/y"));
  CHECK(typed({"it''s"}, text, Escape::doubled_apostrophe)[0].value(0) == Value("it's"));
  CHECK(typed({"caf\xE9 \x80"}, text)[0].value(0) == Value("caf\u00e9 \u20AC"));
}

TEST_CASE("any token at all spells back") {
  std::mt19937 random(11);
  const std::string_view alphabets[] = {"0123456789", "001234569.-", "0019.,eE+-",
                                        "\\u\"'/()dc80\n\xC3\xA9\xED"};
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string_view alphabet = alphabets[trial % 4];
    Texts texts(1 + random() % 12);
    for (std::string& text : texts) {
      text.resize(random() % (trial % 3 == 0 ? 24 : 7));
      for (char& letter : text) letter = alphabet[random() % alphabet.size()];
    }
    typed(texts,
          {.reading = static_cast<Reading>(random() % 4),
           .list = random() % 5 == 0,
           .decimal_comma = random() % 4 == 0},
          static_cast<Escape>(random() % 5));
  }
}

TEST_CASE("a number is shown to JSON with its own digits, in JSON's grammar") {
  const Column column = typed({"+1.50", ".5", "3.", "1E+2"})[0];
  std::string shown;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    put_plain_number(column, index, shown);
    shown += ' ';
  }
  CHECK(shown == "1.50 0.5 3 1E+2 ");
}

}  // namespace
}  // namespace treepack
