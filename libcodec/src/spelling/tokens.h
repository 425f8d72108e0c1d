// Turns the tokens that a reader found under one name into typed columns that spell them again.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "forest/column.h"

namespace treepack {

// What a field's tokens may be taken for.
enum class Reading : std::uint8_t {
  text,     // Always bytes.
  guess,    // Numbers (with nan and inf) and true/false where they look like it; the rest bytes.
  float32,  // As `guess`, from a writer known to print single precision.
  label,    // Text to users, but stored as numbers if every token is one and spells back exactly.
};

// A name under which a reader finds values. It becomes a column for each type that they take.
struct FieldSpec {
  std::string name;  // UTF-8
  Scope scope = Scope::node;
  Reading reading = Reading::guess;
  std::vector<std::uint32_t> path;  // These three are as in ColumnHeader.
  bool list = false;
  bool hidden = false;
  bool decimal_comma = false;

  bool operator==(const FieldSpec&) const = default;
};

// A value of a field: a piece of a TokenText, or an integer that the reader worked out.
struct Token {
  enum class Origin : std::uint8_t { source, stash, integer };

  static Token in_source(std::size_t begin, std::size_t end, Escape escape = Escape::none) {
    return {0, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end - begin),
            Origin::source, escape};
  }
  static Token of_integer(std::int64_t value) {
    const auto bits = static_cast<std::uint64_t>(value);
    return {0, static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32),
            Origin::integer};
  }
  std::int64_t integer() const {
    return static_cast<std::int64_t>(std::uint64_t{size} << 32 | begin);
  }

  std::uint32_t row = 0;
  std::uint32_t begin = 0;
  std::uint32_t size = 0;
  Origin origin = Origin::source;
  Escape escape = Escape::none;
};

struct TokenText {
  std::string_view source;
  std::string_view stash;
};

// Starts the name of a hidden column with no values. It says that the numbers of the name that
// follows were all integers, though no 64-bit type could hold them, so that a table does not round.
inline constexpr std::string_view kWideIntegersNote = "wide integers ";

// Tokens may come in any order of rows; those of one row keep their order. Every token spells
// back to its own bytes, whatever they are: a string that is not UTF-8 is read as Windows-1252.
// A field that is not hidden gives no hidden column but the note above.
std::vector<Column> columns_from_tokens(const FieldSpec& field, std::vector<Token> tokens,
                                        const TokenText& text);

// The string that `raw` stands for, in UTF-8.
std::string unescape(std::string_view raw, Escape escape);

}  // namespace treepack
