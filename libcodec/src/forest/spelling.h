// Format: layout.md, "Spellings".
// How a value was written in its source text.
#pragma once

#include <cstdint>
#include <string>

namespace treepack {

// How the special characters of a string are protected. Its quotes are not part of it.
enum class Escape : std::uint8_t {
  none,
  json,
  doubled_apostrophe,
  doubled_quote,
  backslashed_bracket,  // \( and \)
};

// Which digits of a float are written.
enum class Digits : std::uint8_t {
  shortest,     // The fewest that read back as the same float.
  significant,  // `precision` of them.
  trimmed,      // `precision` of them, less trailing zeros, as by %g.
  fixed,        // `precision` after the point.
};

struct Spelling {
  // Flags of a number.
  static constexpr std::uint32_t kPointZero = 1 << 0;            // 1.0, not 1
  static constexpr std::uint32_t kExponentPlus = 1 << 1;         // 1e+5
  static constexpr std::uint32_t kExponentPadded = 1 << 2;       // 1e-05
  static constexpr std::uint32_t kCapitalE = 1 << 3;             // 1E5
  static constexpr std::uint32_t kScientificPointZero = 1 << 4;  // 1.0e5
  static constexpr std::uint32_t kMinusZero = 1 << 5;            // An integer or decimal 0 is -0.
  static constexpr std::uint32_t kNoLeadingZero = 1 << 6;        // .5
  static constexpr std::uint32_t kDecimalComma = 1 << 7;         // 0,5
  static constexpr std::uint32_t kPlus = 1 << 8;                 // +1
  static constexpr std::uint32_t kNumberFlags = (1 << 9) - 1;
  // Flags of a string.
  static constexpr std::uint32_t kAsciiOnly = 1 << 0;     // JSON: \u00e9
  static constexpr std::uint32_t kCapitalHex = 1 << 1;    // JSON: \u00E9
  static constexpr std::uint32_t kEscapedSlash = 1 << 2;  // JSON: \/
  static constexpr std::uint32_t kWindows1252 = 1 << 3;
  static constexpr std::uint32_t kStringFlags = (1 << 4) - 1;

  static constexpr std::uint8_t kAlways = 255;

  // What no rule produces is kept as it stood, in `text`.
  bool verbatim = false;
  std::string text;

  std::uint32_t flags = 0;
  Escape escape = Escape::none;
  Digits digits = Digits::shortest;
  std::uint8_t precision = 0;
  // A number whose first digit stands for 10^x is written without an exponent when
  // -plain_below <= x < plain_above. kAlways lifts a bound.
  std::uint8_t plain_below = kAlways;
  std::uint8_t plain_above = kAlways;

  bool is_plain(int power) const {
    return (plain_below == kAlways || power >= -plain_below) &&
           (plain_above == kAlways || power < plain_above);
  }
  bool operator==(const Spelling&) const = default;
};

}  // namespace treepack
