#include "base/unicode.h"

#include <algorithm>
#include <array>

#include "base/short_text.h"

namespace treepack {
namespace {

// Bytes 0x80 to 0x9F; all others are their own code point.
constexpr std::array<char16_t, 32> kWindows1252 = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

inline char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<std::uint8_t>(text[0]);
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const auto followers = static_cast<unsigned>(std::countl_one(lead)) - 1;
  if (followers < 1 || followers > 3 || text.size() < followers) return kNotUtf8;
  char32_t code = lead & (0x3F >> followers);
  for (unsigned i = 0; i < followers; ++i) {
    if ((text[i] & 0xC0) != 0x80) return kNotUtf8;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<char32_t, 4> kLeast = {0, 0x80, 0x800, 0x10000};
  if (code < kLeast[followers] || code > 0x10FFFF) return kNotUtf8;
  text.remove_prefix(followers);
  return code;
}

}  // namespace

void put_utf8(std::string& out, char32_t code) {
  if (code < 0x80) return put_byte(out, code);
  const unsigned followers = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  put_byte(out, (0xFF80 >> followers & 0xFF) | code >> (6 * followers));
  for (unsigned left = followers; left-- > 0;) put_byte(out, 0x80 | (code >> (6 * left) & 0x3F));
}

char32_t take_utf8(std::string_view& text) { return take_character(text); }

std::size_t end_of_utf8(std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    if (rest.size() >= 8 && (load<std::uint64_t>(rest.data()) & kTopBits) == 0) {
      rest.remove_prefix(8);
    } else if (take_character(rest) == kNotUtf8) {
      return text.size() - rest.size() - 1;
    }
  }
  return text.size();
}

std::size_t find_surrogate(std::string_view text, std::size_t from) {
  for (std::size_t at = from; (at = text.find('\xED', at)) != std::string_view::npos; ++at) {
    if ((text[at + 1] & 0x20) != 0) return at;
  }
  return std::string_view::npos;
}

std::string windows1252_to_utf8(std::string_view text) {
  std::string out;
  for (const char letter : text) {
    const auto byte = static_cast<std::uint8_t>(letter);
    put_utf8(out, byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
  }
  return out;
}

bool put_windows1252(std::string& out, std::string_view text) {
  while (!text.empty()) {
    const char32_t code = take_utf8(text);
    if (code < 0x80 || (code >= 0xA0 && code <= 0xFF)) {
      put_byte(out, code);
      continue;
    }
    const auto* found = std::find(kWindows1252.begin(), kWindows1252.end(), code);
    if (found == kWindows1252.end()) return false;
    put_byte(out, 0x80 + static_cast<unsigned>(found - kWindows1252.begin()));
  }
  return true;
}

std::string utf8_to_utf16(std::string_view text, bool big_endian) {
  std::string out;
  out.reserve(text.size() * 2);
  const auto put_unit = [&](char32_t code) {
    const auto unit = static_cast<std::uint16_t>(code);
    put_word(out, big_endian ? __builtin_bswap16(unit) : unit);
  };
  while (!text.empty()) {
    const char32_t code = take_utf8(text);
    require(code != kNotUtf8, "text to be written as UTF-16 is not UTF-8");
    if (code >= 0x10000) put_unit(0xD800 + ((code - 0x10000) >> 10));
    put_unit(code >= 0x10000 ? 0xDC00 + (code & 0x3FF) : code);
  }
  return out;
}

}  // namespace treepack
