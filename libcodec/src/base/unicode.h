// UTF-8, and the other encodings that text arrives in.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace treepack {

inline constexpr char32_t kNotUtf8 = 0xFFFFFFFF;

// Surrogates are encoded like any other code point, so that broken UTF-16 survives.
void put_utf8(std::string& out, char32_t code);
// Removes one code point, which may be a surrogate, from non-empty `text`. If none starts there,
// removes one byte and returns kNotUtf8.
char32_t take_utf8(std::string_view& text);
// Surrogates are allowed.
// The offset of the first byte that is not part of a character, or the size of `text`.
std::size_t end_of_utf8(std::string_view text);
inline bool is_utf8(std::string_view text) { return end_of_utf8(text) == text.size(); }
// The offset of the first surrogate from `from` on, or npos. `text` must pass `is_utf8`.
std::size_t find_surrogate(std::string_view text, std::size_t from = 0);
// As other programs mean it: with no surrogates.
inline bool is_strict_utf8(std::string_view text) {
  return is_utf8(text) && find_surrogate(text) == std::string_view::npos;
}

// Every byte has a meaning: the five that the code page leaves out are the C1 controls.
std::string windows1252_to_utf8(std::string_view text);
// False if `text` holds a character that the code page lacks.
bool put_windows1252(std::string& out, std::string_view text);

// Fails with `corrupt` unless `text` is UTF-8.
std::string utf8_to_utf16(std::string_view text, bool big_endian);

}  // namespace treepack
