#include "read/newick/newick_label.h"

#include "read/newick/newick_comment.h"
#include "spelling/number_text.h"

namespace treepack {
namespace {

// Takes the marks off the end of a bare label. A number needs a blank before its sign, since names
// such as lane_1#23 are common, and a leaf is never left without a name.
std::string_view without_marks(std::string_view label, bool is_leaf) {
  while (true) {
    const std::size_t at = label.find_last_of(kMarkOpeners);
    if (at == std::string_view::npos || (at == 0 && is_leaf)) return label;
    const std::string_view rest = label.substr(at + 1);
    const bool is_mark = label[at] == '{'
                             ? rest.size() > 1 && rest.find('}') == rest.size() - 1
                             : (at == 0 || kSpaces.has(label[at - 1])) && scan_number(rest, '.');
    if (!is_mark) return label;
    label = label.substr(0, at);
    while (!label.empty() && kSpaces.has(label.back())) label.remove_suffix(1);
  }
}

// Passes square brackets around words, if one of `followers` comes right after them.
bool take_brackets_in_label(Scanner& in, const ByteSet& followers) {
  static constexpr ByteSet kInside = kInLabel | kSpaces;
  const std::size_t begin = in.position();
  if (in.take('[') && in.peek() != '&' && in.skip(kInside) == ']') {
    in.advance();
    if (followers.has(in.peek())) return true;
  }
  in.seek(begin);
  return false;
}

}  // namespace

Token take_rest_of_label(Scanner& in, std::size_t begin, bool is_leaf) {
  if (in.peek() == '[' && in.byte_at(in.position() + 1) == '&') {
    return Token::in_source(begin, in.position());
  }
  do {
    in.take_words(kInLabel);
  } while (take_brackets_in_label(in, kInPlainLabel));
  in.seek(begin + without_marks(in.text_since(begin), is_leaf).size());
  return Token::in_source(begin, in.position());
}

bool quotes_underscore(const Scanner& in, const Token& label) {
  return label.escape != Escape::none && in.text(label).find('_') != std::string_view::npos;
}

bool starts_bracketed_label(Scanner& in) {
  static constexpr ByteSet kUnderscore("_");
  bool found = false;
  in.look_ahead([&] { found = take_brackets_in_label(in, kUnderscore); });
  return found;
}

bool take_break_in_word(Scanner& in) {
  const std::size_t begin = in.position();
  if (in.take_line_end() && kInPlainLabel.has(in.peek()) && in.peek() != '\'' && in.peek() != '"')
    return true;
  in.seek(begin);
  return false;
}

bool take_comma_fraction(Scanner& in, const ByteSet& followers) {
  const std::size_t begin = in.position();
  if (in.take(',') && kDigits.has(in.peek()) && in.take_number() &&
      in.text_since(begin).find('.') == std::string_view::npos &&
      (followers.has(in.peek()) || in.at_end())) {
    return true;
  }
  in.seek(begin);
  return false;
}

// The other reading has whole lengths, each followed by a leaf with a number and no length.
bool has_decimal_commas(Scanner& in, std::size_t begin) {
  constexpr std::size_t kEnoughLengths = 1000;
  static constexpr ByteSet kBetweenLengths = ~ByteSet(":;['");
  std::size_t lengths = 0;
  std::size_t fractions = 0;
  bool has_point = false;
  bool has_zero = false;
  in.look_ahead([&] {
    for (in.seek(begin); lengths < kEnoughLengths;) {
      const int next = in.skip(kBetweenLengths);
      if (next == ';' || next == kEndOfText) return;
      if (next == '[') {
        skip_comment(in);
      } else if (next == '\'') {
        in.take_quoted();
      } else {
        in.advance();
        skip_blanks_and_comments(in);
        const std::size_t number = in.position();
        if (!in.take_number()) continue;
        ++lengths;
        has_point |= in.text_since(number).find('.') != std::string_view::npos;
        const bool is_zero = in.text_since(number) == "0";
        if (!take_comma_fraction(in, kAfterLength)) continue;
        ++fractions;
        has_zero |= is_zero;
      }
    }
  });
  return !has_point && (has_zero || (fractions >= 2 && 2 * fractions > lengths));
}

}  // namespace treepack
