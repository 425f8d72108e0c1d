#include "convert/svg/markup.h"

#include <array>
#include <charconv>

#include "base/unicode.h"

namespace treepack::svg {
namespace {

bool must_be_spelled(char32_t code) {
  const auto within = [&](char32_t first, char32_t last) { return code >= first && code <= last; };
  const bool is_control = code < 0x20 || within(0x7F, 0x9F);
  const bool sets_direction = within(0x202A, 0x202E) || within(0x2066, 0x2069);
  return is_control || sets_direction || within(0xD800, 0xDFFF) || within(0xFFFE, 0xFFFF);
}

// Never 0, so that a bound on the width is one on the bytes too.
double ems_of(char32_t code) {
  constexpr char32_t kFirstWideScript = 0x900;
  constexpr char32_t kFirstPictograph = 0x1F000;
  if (code >= kFirstPictograph) return 1.4;
  if (code >= kFirstWideScript) return 1.1;
  if (code >= 0x80) return 0.85;
  const auto is_among = [&](std::string_view letters) {
    return letters.find(static_cast<char>(code)) != std::string_view::npos;
  };
  if (is_among(" !'(),-./:;I[\\]fijlrt|")) return 0.36;
  if (is_among("%@MWm")) return 1.02;
  return (code >= 'A' && code <= 'Z') || is_among("#&+<=>^w~") ? 0.78 : 0.6;
}

void add_character(char32_t code, Text& text) {
  text.width += ems_of(code);
  switch (code) {
    case '&': text.markup += "&amp;"; break;
    case '<': text.markup += "&lt;"; break;
    case '>': text.markup += "&gt;"; break;
    default: put_utf8(text.markup, code);
  }
}

void add_spelled(char32_t code, Text& text) {
  add_character('\\', text);
  add_character('u', text);
  for (int shift = 12; shift >= 0; shift -= 4) {
    add_character(U"0123456789abcdef"[code >> shift & 15], text);
  }
}

}  // namespace

Text fit_text(std::string_view text, double widest) {
  Text fitted;
  while (!text.empty() && fitted.width < widest) {
    const char32_t code = take_utf8(text);
    if (must_be_spelled(code)) {
      add_spelled(code, fitted);
    } else {
      add_character(code == kNotUtf8 ? U'\uFFFD' : code, fitted);
    }
  }
  if (!text.empty()) add_character(U'\u2026', fitted);
  return fitted;
}

std::string fixed_point(double value, int decimals) {
  std::array<char, 32> digits{};
  char* const first = digits.data();
  return {
      first,
      std::to_chars(first, first + digits.size(), value, std::chars_format::fixed, decimals).ptr};
}

std::string pixels(double value) {
  std::string text = fixed_point(value, 1);
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return (text += ' ').append(count == 1 ? one : many);
}

void put_text(double x, double y, std::string_view markup, std::string& out,
              std::string_view attributes) {
  out += "<text x=\"" + pixels(x) + "\" y=\"" + pixels(y) + '"';
  out.append(attributes).append(">").append(markup) += "</text>\n";
}

}  // namespace treepack::svg
