// Format: layout.md, "Strings".

#include "spelling/string_text.h"

#include <array>
#include <charconv>
#include <optional>

#include "base/unicode.h"
#include "spelling/tokens.h"

namespace treepack {
namespace {

constexpr std::string_view kJsonLetters = "\"\\/bfnrt";
constexpr std::string_view kJsonMeanings = "\"\\/\b\f\n\r\t";

constexpr std::array<bool, 256> kMayBeEscaped = [] {
  std::array<bool, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) table[byte] = byte < 0x20 || byte >= 0x80;
  for (const char letter : std::string_view("\"'\\/()")) {
    table[static_cast<std::uint8_t>(letter)] = true;
  }
  return table;
}();

bool is_surrogate(char32_t code) { return code >> 11 == 0xD800 >> 11; }

void put_json_unit(char32_t unit, const Spelling& spelling, std::string& out) {
  const char* const hex =
      (spelling.flags & Spelling::kCapitalHex) != 0 ? "0123456789ABCDEF" : "0123456789abcdef";
  out += "\\u";
  for (int shift = 12; shift >= 0; shift -= 4) out += hex[unit >> shift & 15];
}

void put_json(std::string_view value, const Spelling& spelling, std::string& out) {
  const bool ascii_only = (spelling.flags & Spelling::kAsciiOnly) != 0;
  const bool escapes_slash = (spelling.flags & Spelling::kEscapedSlash) != 0;
  while (!value.empty()) {
    const char* const start = value.data();
    if (!kMayBeEscaped[static_cast<std::uint8_t>(*start)] || (*start == '/' && !escapes_slash)) {
      out += *start;
      value.remove_prefix(1);
      continue;
    }
    const char32_t code = take_utf8(value);
    if (const std::size_t known = kJsonMeanings.find(*start); known != std::string_view::npos) {
      (out += '\\') += kJsonLetters[known];
    } else if (code == kNotUtf8 ||
               !(code < 0x20 || is_surrogate(code) || (ascii_only && code >= 0x80))) {
      out.append(start, value.data());
    } else if (code < 0x10000) {
      put_json_unit(code, spelling, out);
    } else {
      put_json_unit(0xD800 + ((code - 0x10000) >> 10), spelling, out);
      put_json_unit(0xDC00 + (code & 0x3FF), spelling, out);
    }
  }
}

// Removes \uXXXX from the start of `raw`, if it is there and at least `least`, at most `most`.
std::optional<char32_t> take_json_unit(std::string_view& raw, unsigned least, unsigned most) {
  if (raw.size() < 6 || !raw.starts_with("\\u")) return std::nullopt;
  unsigned unit = 0;
  const char* const end = raw.data() + 6;
  if (std::from_chars(raw.data() + 2, end, unit, 16).ptr != end) return std::nullopt;
  if (unit < least || unit > most) return std::nullopt;
  raw.remove_prefix(6);
  return unit;
}

std::string unescape_json(std::string_view raw) {
  std::string value;
  while (!raw.empty()) {
    const std::size_t known =
        raw[0] == '\\' && raw.size() > 1 ? kJsonLetters.find(raw[1]) : std::string_view::npos;
    if (known != std::string_view::npos) {
      value += kJsonMeanings[known];
      raw.remove_prefix(2);
    } else if (const auto high = take_json_unit(raw, 0xD800, 0xDBFF)) {
      const auto low = take_json_unit(raw, 0xDC00, 0xDFFF);
      put_utf8(value, low ? 0x10000 + ((*high & 0x3FF) << 10) + (*low & 0x3FF) : *high);
    } else if (const auto unit = take_json_unit(raw, 0, 0xFFFF)) {
      put_utf8(value, *unit);
    } else {
      value += raw[0];
      raw.remove_prefix(1);
    }
  }
  return value;
}

// The character that is written before `letter`, or 0 if it needs none.
char guard_of(char letter, Escape escape) {
  switch (escape) {
    case Escape::doubled_apostrophe: return letter == '\'' ? letter : '\0';
    case Escape::doubled_quote: return letter == '"' ? letter : '\0';
    case Escape::backslashed_bracket: return letter == '(' || letter == ')' ? '\\' : '\0';
    default: return 0;
  }
}

void put_in_utf8(std::string_view value, const Spelling& spelling, std::string& out) {
  if (spelling.escape == Escape::none || needs_no_escape(value)) {
    out += value;
  } else if (spelling.escape == Escape::json) {
    put_json(value, spelling, out);
  } else {
    for (const char letter : value) {
      if (const char guard = guard_of(letter, spelling.escape)) out += guard;
      out += letter;
    }
  }
}

}  // namespace

bool needs_no_escape(std::string_view text) {
  bool found = false;
  for (const char letter : text) found |= kMayBeEscaped[static_cast<std::uint8_t>(letter)];
  return !found;
}

bool put_escaped(std::string_view value, const Spelling& spelling, std::string& out) {
  if ((spelling.flags & Spelling::kWindows1252) == 0) {
    put_in_utf8(value, spelling, out);
    return true;
  }
  std::string escaped;
  put_in_utf8(value, spelling, escaped);
  return put_windows1252(out, escaped);
}

std::string unescape(std::string_view raw, Escape escape) {
  std::string text = is_utf8(raw) ? std::string(raw) : windows1252_to_utf8(raw);
  if (escape == Escape::none) return text;
  if (escape == Escape::json && text.find('\\') == std::string::npos) return text;
  if (escape == Escape::json) return unescape_json(text);
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != 0 && at + 1 < text.size() && text[at] == guard_of(text[at + 1], escape)) ++at;
    text[kept++] = text[at];
  }
  text.resize(kept);
  return text;
}

}  // namespace treepack
