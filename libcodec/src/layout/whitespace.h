// The blanks that a `whitespace` hole stands for, given the text before it.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace treepack {

inline bool ends_line(char letter) { return letter == '\n' || letter == '\r'; }
inline bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

// What follows the last line end of `text`.
inline std::string_view last_line(std::string_view text) {
  return {std::find_if(text.rbegin(), text.rend(), ends_line).base(), text.end()};
}

inline std::string_view leading_blanks(std::string_view line) {
  return {line.begin(), std::find_if_not(line.begin(), line.end(), is_blank)};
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
