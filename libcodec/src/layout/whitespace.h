// Format: layout.md, "Templates".
// The blanks that a `whitespace` hole stands for, given the text before it.
#pragma once

#include <string>
#include <string_view>

#include "base/short_text.h"

namespace treepack {

inline bool ends_line(char letter) { return letter == '\n' || letter == '\r'; }
inline bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

// Whether any of these eight bytes could end a line.
inline bool may_end_line(std::uint64_t word) { return bytes_from('\r' + 1, word) != kTopBits; }

// What follows the last line end of `text`.
inline std::string_view last_line(std::string_view text) {
  std::size_t begin = text.size();
  while (begin >= 8 && !may_end_line(load<std::uint64_t>(&text[begin - 8]))) begin -= 8;
  while (begin > 0 && !ends_line(text[begin - 1])) --begin;
  return text.substr(begin);
}

// The offset of the first line end in `text`, or its size.
inline std::size_t find_line_end(std::string_view text) {
  std::size_t end = 0;
  while (end + 8 <= text.size() && !may_end_line(load<std::uint64_t>(&text[end]))) end += 8;
  while (end < text.size() && !ends_line(text[end])) ++end;
  return end;
}

inline std::string_view leading_blanks(std::string_view line) {
  std::size_t end = 0;
  while (end + 8 <= line.size() && load<std::uint64_t>(&line[end]) == in_every_byte(' ')) end += 8;
  while (end < line.size() && is_blank(line[end])) ++end;
  return line.substr(0, end);
}

// Blanks as wide as `line`, in which a UTF-8 character is a column and tabs stop at every eighth.
inline std::string blanks_as_wide_as(std::string_view line, bool with_tabs) {
  constexpr std::size_t kTabWidth = 8;
  std::size_t width = 0;
  for (const char letter : line) {
    if (letter == '\t') {
      width += kTabWidth - width % kTabWidth;
    } else if ((letter & 0xC0) != 0x80) {
      ++width;
    }
  }
  const std::size_t tabs = with_tabs ? width / kTabWidth : 0;
  return std::string(tabs, '\t').append(width - tabs * kTabWidth, ' ');
}

}  // namespace treepack
